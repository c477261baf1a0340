// Arrowheads that show which way each drive goes.

const MOST_ARROWS = 400;
const SHORTEST_WITH_ARROW = 36; // pixels
const ALONG = 0.4; // off the middle, so that the way there and the way back do not share a spot

function drawArrows(map, pane, drives) {
  const size = map.getSize();
  const view = L.bounds(map.containerPointToLayerPoint([0, 0]), map.containerPointToLayerPoint(size));
  const arrows = [];
  for (const { route, path } of drives) {
    const points = L.LineUtil.simplify(path.map((at) => map.latLngToLayerPoint(at)), 1);
    const pieces = points.slice(1).map((to, index) => L.LineUtil.clipSegment(points[index], to, view)).filter(Boolean);
    const lengths = pieces.map(([from, to]) => from.distanceTo(to));
    const whole = lengths.reduce((sum, length) => sum + length, 0);
    if (whole < SHORTEST_WITH_ARROW) continue;
    let left = ALONG * whole;
    const index = lengths.findIndex((length) => (left -= length) < 0);
    const [start, end] = pieces[index];
    const way = end.subtract(start);
    const { x, y } = end.add(way.multiplyBy(left / lengths[index]));
    const arrow = painted(element("div", "arrow"), route);
    arrow.style.transform = `translate(${x}px, ${y}px) rotate(${Math.atan2(way.y, way.x)}rad)`;
    if (arrows.push(arrow) === MOST_ARROWS) break;
  }
  pane.replaceChildren(...arrows);
}
