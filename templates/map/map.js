// Adds places, labels, arrows and popups to the map and the lines that folium made.

const FEW_ROUTES = 10;
const FEW_CALLS = 90; // beyond either, stops are numbered only for what is picked
const MOST_IN_A_POPUP = 200;

// Each view returns a function that shows a selection.
function mapView(map, plan, pick) {
  const [arrowPane, labelPane] = ["arrows", "labels"].map((name) => map.createPane(name));
  arrowPane.style.zIndex = 450;
  labelPane.style.zIndex = 620; // above the routes and places, below the popups
  const ridePaths = L.layerGroup();
  const isCrowded = plan.routes.length > FEW_ROUTES || plan.routes.flatMap((route) => route.calls).length > FEW_CALLS;
  let shown = { places: [], routes: new Set(), drives: [] };

  function annotate() {
    drawArrows(map, arrowPane, shown.drives);
    drawLabels(map, labelPane, shown.places, (place) => label(place, shown.routes, plan.words));
  }

  // A place that is off the road map may be on another continent, and is framed only when picked.
  function frame(all, drives, isPicked) {
    const onMap = all.filter((place) => isPicked || !place.offMap);
    const points = [...(onMap.length ? onMap : all).map((place) => place.at), ...drives.flatMap((drive) => drive.path)];
    const options = { paddingTopLeft: [45, 45], paddingBottomRight: [45, 75], maxZoom: 16, animate: false };
    if (points.length) map.fitBounds(points, options);
  }

  frame(plan.places, [], false);
  L.control.zoom({ zoomInTitle: plan.words.zoomIn, zoomOutTitle: plan.words.zoomOut }).addTo(map);
  L.control.scale({ imperial: false }).addTo(map);
  ridePaths.addTo(map);
  for (const route of plan.routes) route.line.on("click", () => pick({ route }));
  const markers = new Map(plan.places.map((place) => [place, placeMarker(place, plan, pick).addTo(map)]));
  addStreets(map, plan);
  map.on("zoomstart", () => [arrowPane, labelPane].forEach((pane) => pane.replaceChildren()));
  map.on("moveend", annotate);

  return (selection) => {
    const { route, request, isEmpty } = selection;
    const routes = isEmpty && !isCrowded ? new Set(plan.routes) : selection.routes;
    const drives = [...routes].flatMap(drivesOf).filter(({ from }) => !request || from.aboard.includes(request));
    const visited = new Set(drives.flatMap(({ from, to }) => [from.place, to.place]));
    if (request) visited.add(request.origin).add(request.destination);
    shown = { routes, drives, places: plan.places.filter((place) => isEmpty || visited.has(place)) };

    const usual = isCrowded ? { weight: 1.5, opacity: 0.45 } : { weight: 3, opacity: 0.85 };
    const faded = { weight: 1.5, opacity: isCrowded ? 0.04 : 0.18 };
    for (const each of plan.routes) {
      each.line.setStyle(isEmpty ? usual : each === route ? { weight: 4, opacity: 1 } : faded);
    }
    route?.line.bringToFront();
    ridePaths.clearLayers();
    if (request) ridePath(request, drives).forEach((path) => path.addTo(ridePaths));
    markers.forEach((marker, place) => fade(marker, !isEmpty && !visited.has(place)));
    map.closePopup();
    frame(shown.places, drives, !isEmpty);
    annotate();
  };
}

function drivesOf(route) {
  const points = route.line.getLatLngs();
  return route.calls.slice(1).map((to, index) => {
    const from = route.calls[index];
    return { route, from, to, path: points.slice(from.point, to.point + 1) };
  });
}

function ridePath(request, drives) {
  const line = (points, style) => L.polyline(points, { interactive: false, ...style });
  if (request.isUnserved) return [line([request.origin.at, request.destination.at], { color: "#b3261e", dashArray: "4 8" })];
  return drives.map(({ route, path }) => line(path, { color: route.line.options.color, weight: 5 }));
}

// Ordinary places are drawn on the canvas, which takes thousands without slowing.
function placeMarker(place, plan, pick) {
  const icon = L.divIcon({ className: `place ${place.base ? "base" : "missed"}`, iconSize: [16, 16] });
  const radius = plan.places.length > 200 ? 3 : 5;
  const dot = { radius, color: "#1c2733", weight: radius / 3, fillColor: "white", fillOpacity: 1 };
  const marker =
    place.base || place.unserved.length
      ? L.marker(place.at, { icon, title: place.name, keyboard: place.base, zIndexOffset: place.base ? 1000 : 0 })
      : L.circleMarker(place.at, dot);
  return marker.bindPopup(() => popup(place, plan.words, pick), { minWidth: 230, maxHeight: 240 });
}

function fade(marker, isFaded) {
  const opacity = isFaded ? 0.15 : 1;
  if (marker.setOpacity) return marker.setOpacity(opacity);
  marker.setStyle({ opacity, fillOpacity: opacity });
  if (!isFaded) marker.bringToFront();
}

function popup(place, words, pick) {
  const row = (...cells) => element("tr", "", ...cells.map((cell) => element("td", "", cell)));
  const links = (word, requests) => {
    const each = requests.map((request) => button("link", () => pick({ request }), request.id));
    return element("div", "", ...(each.length ? [word, ...each] : []));
  };
  const rows = place.calls.slice(0, MOST_IN_A_POPUP).map(({ route, number, time, on, off }) =>
    row(
      clock(time),
      button("", () => pick({ route }), chip(route, `${route.vehicle}: ${number}`)),
      element("div", "", links(words.off, off), links(words.on, on)),
    ),
  );
  if (rows.length < place.calls.length) rows.push(row("…"));
  const heading = [element("b", "", place.name), element("small", "", place.address)];
  return element("div", "", ...heading, links(words.unserved, place.unserved), element("table", "", ...rows));
}
