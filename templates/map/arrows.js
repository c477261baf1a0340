// Arrowheads that show which way each drive goes.

const MOST_ARROWS = 400;
const SHORTEST_WITH_ARROW = 36; // pixels
const ALONG = 0.4; // off the middle, so that the way there and the way back do not share a spot

function drawArrows(map, pane, drives) {
  const size = map.getSize();
  const view = L.bounds(map.containerPointToLayerPoint([0, 0]), map.containerPointToLayerPoint(size));
  const arrows = [];
  for (const { route, from, to } of drives) {
    const ends = [from, to].map((call) => map.latLngToLayerPoint(call.place.at));
    const [start, end] = L.LineUtil.clipSegment(...ends, view) || [];
    if (!start || start.distanceTo(end) < SHORTEST_WITH_ARROW) continue;
    const way = end.subtract(start);
    const { x, y } = start.add(way.multiplyBy(ALONG));
    const arrow = painted(element("div", "arrow"), route);
    arrow.style.transform = `translate(${x}px, ${y}px) rotate(${Math.atan2(way.y, way.x)}rad)`;
    if (arrows.push(arrow) === MOST_ARROWS) break;
  }
  pane.replaceChildren(...arrows);
}
