// The streets that the page carries itself, from the office's extract, with their names.

const STREET_STYLES = {
  1: { color: "#d5d8d4", weight: 1.6, leastZoom: 11.5, namedFrom: 15.5 },
  2: { color: "#c6c9c5", weight: 2.6, leastZoom: 0, namedFrom: 14 },
  3: { color: "#b9b8ac", weight: 3.8, leastZoom: 0, namedFrom: 12 },
};
const MAX_STREET_NAMES = 90;
const NAME_CELL = 14; // pixels; no two names share a cell of this grid
const LETTER_WIDTH = 5.8;

// `streets` has each street's size, name and encoded lines.
function addOwnStreets(map, streets) {
  const [linePane, namePane] = ["streets", "street-names"].map((name) => map.createPane(name));
  linePane.style.zIndex = 150; // under any tiles
  namePane.style.zIndex = 160;
  const renderer = L.svg({ pane: "streets" }); // which stays sharp on paper
  const lines = streets.flatMap(([size, name, codes]) => codes.map((code) => streetLine(size, name, code)));
  lines.sort((a, b) => b.size - a.size || b.length - a.length);
  const layers = Object.entries(STREET_STYLES).map(([size, style]) => {
    const layer = L.polyline([], { renderer, color: style.color, interactive: false, attribution: `${OSM_CREDIT} contributors` });
    return { size: Number(size), style, layer: layer.addTo(map) };
  });

  function draw() {
    const [zoom, view] = [map.getZoom(), map.getBounds().pad(0.15)];
    const inView = lines.filter((line) => zoom >= STREET_STYLES[line.size].leastZoom && view.intersects(line.bounds));
    for (const { size, style, layer } of layers) {
      layer.setLatLngs(inView.filter((line) => line.size === size).map((line) => line.points));
      layer.setStyle({ weight: Math.max(0.6, style.weight * 1.45 ** (zoom - 14)) });
    }
    const named = inView.filter((line) => line.name && zoom >= STREET_STYLES[line.size].namedFrom);
    namePane.replaceChildren(...streetNames(map, named));
  }

  map.on("zoomstart", () => namePane.replaceChildren());
  map.on("moveend", draw);
  draw();
}

function streetLine(size, name, code) {
  const points = decodePolyline(code);
  const bounds = L.latLngBounds(points);
  return { size, name, points, bounds, length: bounds.getSouthWest().distanceTo(bounds.getNorthEast()) };
}

// Google's encoding: each difference, in 1/100,000 of a degree, is written five bits at a time.
function decodePolyline(code) {
  const [points, point] = [[], [0, 0]];
  let [value, shift, axis] = [0, 0, 0];
  for (const letter of code) {
    const bits = letter.charCodeAt(0) - 63;
    value |= (bits & 31) << shift;
    shift += 5;
    if (bits > 31) continue;
    point[axis] += value & 1 ? ~(value >> 1) : value >> 1;
    if (axis) points.push(L.latLng(point[0] / 1e5, point[1] / 1e5));
    [value, shift, axis] = [0, 0, 1 - axis];
  }
  return points;
}

// Returns an element for each name that has a straight and free stretch to stand on.
function streetNames(map, lines) {
  const [view, taken, names] = [L.bounds([0, 0], map.getSize()), new Set(), new Map()];
  for (const { name, points } of lines) {
    if (names.size >= MAX_STREET_NAMES) break;
    if (names.has(name)) continue;
    const width = name.length * LETTER_WIDTH;
    const corners = L.LineUtil.simplify(points.map((at) => map.latLngToContainerPoint(at)), 3);
    for (const [from, to] of stretches(corners, view, width)) {
      const [middle, angle] = [from.add(to).divideBy(2), Math.atan((to.y - from.y) / (to.x - from.x))];
      const cells = cellsUnder(middle, angle, width);
      if (cells.some((cell) => taken.has(cell))) continue;
      cells.forEach((cell) => taken.add(cell));
      const { x, y } = map.containerPointToLayerPoint(middle);
      names.set(name, element("span", "street-name", name));
      names.get(name).style.transform = `translate(${x}px, ${y}px) translate(-50%, -50%) rotate(${angle}rad) translateY(-8px)`; // clear of a route
      break;
    }
  }
  return names.values();
}

// Returns the parts of a line within the view that are straight for most of a name's width.
function stretches(corners, view, width) {
  const clipped = corners.slice(1).map((to, index) => L.LineUtil.clipSegment(corners[index], to, view));
  return clipped.filter((ends) => ends && ends[0].distanceTo(ends[1]) > 0.8 * width);
}

function cellsUnder(middle, angle, width) {
  const cells = [];
  for (let along = -width / 2; along <= width / 2 + NAME_CELL / 2; along += NAME_CELL / 2) {
    const [x, y] = [middle.x + along * Math.cos(angle), middle.y + along * Math.sin(angle)];
    for (const dy of [-4, 4]) for (const dx of [-4, 4]) cells.push(`${Math.floor((x + dx) / NAME_CELL)} ${Math.floor((y + dy) / NAME_CELL)}`);
  }
  return cells;
}
