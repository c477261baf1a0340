// The board's map. It draws each new version, and brings forward the route that is pointed at.

const mapNode = document.getElementById("map");
let [boardMap, drawnVersion, drawnRoutes, allPoints, routeLayer, pointedRoute] = [null, "0", [], [], null, null];

async function drawMap() {
  const { version } = board.dataset;
  if (version === drawnVersion) return;
  const plan = await ask(mapNode.dataset.routes).then((reply) => reply.json()).catch(() => null);
  if (!plan || version !== board.dataset.version) return;
  drawnVersion = version;
  allPoints = [...Object.values(plan.bases), ...[...plan.routes, ...plan.unserved].flatMap((each) => each.points)];
  boardMap ??= createMap(mapNode, allPoints);
  routeLayer?.remove();
  routeLayer = L.layerGroup().addTo(boardMap);
  drawnRoutes = plan.routes.map(drawRoute);
  const alert = { color: "#b3261e", weight: 2 };
  for (const { name, points } of plan.unserved) draw(L.polyline(points, { ...alert, dashArray: "3 6" }), name);
  for (const [name, at] of Object.entries(plan.bases)) draw(L.circleMarker(at, { radius: 6, color: "white", weight: 2, fillColor: "#14283c", fillOpacity: 1 }), name);
  bringForward({});
}

// The name goes in as an element, since Leaflet takes a string for HTML.
function draw(shape, name) {
  return shape.bindTooltip(element("span", "", name), { sticky: true }).addTo(routeLayer);
}

function drawRoute({ name, colour, points, stops }) {
  const line = draw(L.polyline(points, { color: colour }), name);
  const dots = stops.map((stop) => ({ stop, dot: draw(L.circleMarker(stop.at, { color: colour, weight: 1.5, fillColor: "white" }), stop.name) }));
  return { name, line, dots };
}

function bringForward({ route, request }) {
  const isDrawn = drawnRoutes.some(({ name }) => name === route);
  for (const { name, line, dots } of drawnRoutes) {
    const opacity = !isDrawn ? Math.max(0.2, 0.8 - drawnRoutes.length / 50) : name === route ? 1 : 0.12;
    line.setStyle({ opacity, weight: name === route ? 4 : 2 });
    for (const { stop, dot } of dots) dot.setStyle({ opacity, fillOpacity: opacity, radius: stop.request === request ? 7 : 3 });
  }
}

document.addEventListener("pointed", ({ detail }) => {
  if (JSON.stringify(detail) !== pointedRoute) bringForward(detail);
  pointedRoute = JSON.stringify(detail);
});
document.addEventListener("refreshed", drawMap);
makeSwitch("large-map", {
  isOnAtFirst: pane.querySelector(".timeline")?.offsetHeight < 0.58 * pane.clientHeight, // a small fleet leaves room
  onChange: () => boardMap?.invalidateSize().fitBounds(allPoints, { padding: [24, 24], animate: false }),
});
drawMap();
