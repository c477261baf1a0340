// Labels beside places: the name, then each vehicle's stop numbers. Labels never overlap, and keep
// off the routes where they can. One that has no room loses its numbers, or else is left out until
// the user zooms in.

const MAX_LABELS = 60;
const MAX_CHIPS = 6; // more would hide the map
const FEW_PLACES = 40; // up to this many, a label may cover a neighbour's dot rather than be left out
const COVER = { numbered: 0.15, all: 0.19 }; // the share of the map that labels may take
const LETTERS_IN_A_LINE = 30;
const NEIGHBOUR = { within: 24, cost: 150 }; // a label so near another place counts as hiding so much route
const GAP = 8;

// [1, 2, 3, 7] gives "1–3, 7".
function ranges(numbers) {
  const runs = [];
  for (const number of numbers) {
    const run = runs.at(-1);
    if (run && run.last === number - 1) run.last = number;
    else runs.push({ first: number, last: number });
  }
  return runs.map(({ first, last }) => (first === last ? first : `${first}–${last}`)).join(", ");
}

function label(place, routes, { route, request }, texts) {
  const visits = place.visits.filter((visit) => routes.has(visit.route));
  const byRoute = new Map(visits.map((visit) => [visit.route, []]));
  for (const visit of visits) byRoute.get(visit.route).push(visit.number);
  const prefix = (each) => (routes.size > 1 ? `${each.vehicle}: ` : "");
  const chips =
    byRoute.size > MAX_CHIPS
      ? [element("span", "count", `${visits.length} ${texts.stops}`)]
      : [...byRoute].map(([each, numbers]) => chip(each, prefix(each) + ranges(numbers)));
  if (request ? place.stranded.includes(request) : !route && place.stranded.length) chips.unshift(element("span", "chip stranded", texts.stranded));
  const node = element("div", "label", element("b", "", place.name), ...chips);
  node.classList.toggle("tall", node.textContent.length > LETTERS_IN_A_LINE && chips.length < 4);
  return node;
}

// Returns the boxes that a label could take: beside the point, above, below, then at its corners.
function boxesAround(point, size) {
  const [left, centre, right] = [-GAP - size.x, -size.x / 2, GAP];
  const [above, middle, below] = [-GAP - size.y, -size.y / 2, GAP];
  const offsets = [
    [right, middle], [left, middle], [centre, above], [centre, below],
    [right, above], [right, below], [left, above], [left, below],
  ];
  return offsets.map((offset) => L.bounds(point.add(offset), point.add(offset).add(size)));
}

// Returns a function that gives how many pixels of the drives a box would hide.
function hiddenLength(map, drives) {
  const pieces = drives.flatMap(({ path }) => {
    const points = L.LineUtil.simplify(path.map((at) => map.latLngToContainerPoint(at)), 2);
    return points.slice(1).map((to, index) => [points[index], to]);
  });
  return (box) => {
    const within = pieces.map(([from, to]) => L.LineUtil.clipSegment(from, to, box)).filter(Boolean);
    return within.reduce((sum, [from, to]) => sum + from.distanceTo(to), 0);
  };
}

// Returns the boxes of the buttons and notices that stand on the map.
function controlBoxes(map) {
  const origin = map.getContainer().getBoundingClientRect();
  return [...map.getContainer().parentElement.querySelectorAll(".leaflet-control, .map ~ :not([hidden])")]
    .map((each) => each.getBoundingClientRect())
    .map(({ left, top, right, bottom }) => L.bounds([left - origin.x, top - origin.y], [right - origin.x, bottom - origin.y]));
}

// Draws the labels greedily, in the order of `places`: first with numbers, then the rest without.
function drawLabels(map, pane, { places, drives }, labelOf) {
  const view = L.bounds([0, 0], map.getSize());
  const inView = places
    .map((place) => ({ place, point: map.latLngToContainerPoint(place.at) }))
    .filter(({ point }) => view.contains(point))
    .slice(0, MAX_LABELS);
  const around = (point, margin) => L.bounds(point.subtract([margin, margin]), point.add([margin, margin]));
  const dots = inView.map(({ point }) => around(point, 5));
  const marked = inView.filter(({ place }) => place.base || place.stranded.length);
  const occupied = [...controlBoxes(map), ...marked.map(({ point }) => around(point, GAP - 1))];
  const hidden = hiddenLength(map, drives);
  let covered = 0;

  function bestBox({ place, point }, size) {
    const clearOf = (others) => (box) => !others.some((other) => other.intersects(box));
    const neighbours = (box) => inView.filter((each) => each.place !== place && around(each.point, NEIGHBOUR.within).intersects(box));
    const free = boxesAround(point, size)
      .filter((box) => view.contains(box))
      .filter(clearOf(occupied))
      .map((box) => Object.assign(box, { cost: hidden(box) + NEIGHBOUR.cost * neighbours(box).length }))
      .sort((a, b) => a.cost - b.cost);
    return free.find(clearOf(dots)) ?? (place.base || inView.length <= FEW_PLACES ? free[0] : null);
  }

  // Returns those for which there was no room.
  function draw(wanted, isNumbered, cover) {
    const labels = wanted.map(({ place }) => labelOf(place, isNumbered));
    pane.append(...labels);
    // Measure them all before moving any, or the browser lays the page out once for each.
    const sizes = labels.map((node) => L.point(node.offsetWidth, node.offsetHeight));
    return wanted.filter((each, index) => {
      const share = (sizes[index].x * sizes[index].y) / (view.max.x * view.max.y);
      const box = covered + share <= cover && bestBox(each, sizes[index]);
      if (box) {
        covered += share;
        occupied.push(box);
        L.DomUtil.setPosition(labels[index], map.containerPointToLayerPoint(box.min).round());
      } else labels[index].remove();
      return !box;
    });
  }

  pane.replaceChildren();
  draw(draw(inView, true, COVER.numbered), false, COVER.all);
}
