// Adds places, labels, arrows and popups to the map and the lines that folium made.

const FEW_ROUTES = 10;
const FEW_VISITS = 90; // beyond either, stops are numbered only for the selection
const MAX_POPUP_ROWS = 200;
const SMALL_MAP = 520; // pixels of width, under which only a picked vehicle's stops are numbered

// Sets up the map. Like the other views, it returns a function that shows a selection.
function mapView(map, plan, select) {
  const [arrowPane, labelPane] = ["arrows", "labels"].map((name) => map.createPane(name));
  arrowPane.style.zIndex = 450;
  labelPane.style.zIndex = 620; // above the routes and places, below the popups
  const ridePaths = L.layerGroup();
  const isCrowded = plan.routes.length > FEW_ROUTES || plan.routes.flatMap((route) => route.visits).length > FEW_VISITS;
  let shown = { places: [], routes: new Set(), drives: [] };

  function drawAnnotations() {
    const hasRoom = shown.routes.size === 1 || map.getSize().x >= SMALL_MAP;
    const labelOf = (place, isNumbered) => label(place, isNumbered && hasRoom ? shown.routes : new Set(), shown, plan.texts);
    drawArrows(map, arrowPane, shown.drives);
    drawLabels(map, labelPane, shown, labelOf);
  }

  // A place that is off the road map may be on another continent, so it counts only when selected.
  function fitView(places, drives, isSelected) {
    const onMap = places.filter((place) => isSelected || !place.offMap);
    const points = [...(onMap.length ? onMap : places).map((place) => place.at), ...drives.flatMap((drive) => drive.path)];
    const options = { paddingTopLeft: [45, 45], paddingBottomRight: [45, 75], maxZoom: 16, animate: false };
    if (points.length) map.fitBounds(points, options);
  }

  fitView(plan.places, [], false);
  L.control.zoom({ zoomInTitle: plan.texts.zoomIn, zoomOutTitle: plan.texts.zoomOut }).addTo(map);
  L.control.scale({ imperial: plan.miles, metric: !plan.miles }).addTo(map);
  translateLeaflet(map, plan.texts);
  ridePaths.addTo(map);
  for (const route of plan.routes) route.line.on("click", () => select({ route }));
  const markers = new Map(plan.places.map((place) => [place, placeMarker(place, plan, select).addTo(map)]));
  addStreets(map, plan);
  map.on("zoomstart", () => [arrowPane, labelPane].forEach((pane) => pane.replaceChildren()));
  map.on("moveend", drawAnnotations);
  if (plan.streets.length) fitToPaper(map, () => fitView(shown.places, shown.drives, Boolean(shown.route || shown.request)));

  return (selection) => {
    const { route, request, isEmpty } = selection;
    const routes = isEmpty && !isCrowded ? new Set(plan.routes) : selection.routes;
    const drives = [...routes].flatMap(drivesOf).filter(({ from }) => !request || from.aboard.includes(request));
    const visited = new Set(drives.flatMap(({ from, to }) => [from.place, to.place]));
    for (const place of request?.missing.flat() ?? []) visited.add(place);
    shown = { route, request, routes, drives, places: plan.places.filter((place) => isEmpty || visited.has(place)) };

    const normal = isCrowded ? { weight: 1.5, opacity: 0.45 } : { weight: 3, opacity: 0.85 };
    const faded = { weight: 1.5, opacity: isCrowded ? 0.04 : 0.18 };
    for (const each of plan.routes) {
      each.line.setStyle(isEmpty ? normal : each === route ? { weight: 4, opacity: 1 } : faded);
    }
    route?.line.bringToFront();
    ridePaths.clearLayers();
    if (request) ridePath(request, drives).forEach((path) => path.addTo(ridePaths));
    // Another party's cross, where a stranded one was going, must not be taken for its own.
    const isMisleading = (place) => request?.stranded.length && place.unserved.length && !place.base && !place.stranded.includes(request);
    markers.forEach((marker, place) => fade(marker, !isEmpty && (!visited.has(place) || isMisleading(place))));
    map.closePopup();
    fitView(shown.places, drives, !isEmpty);
    drawAnnotations();
  };
}

// Gives the map its size on paper before it is printed, as no script runs once the page is laid out.
function fitToPaper(map, fitView) {
  const resize = (isPrinting) => {
    document.body.classList.toggle("printing", isPrinting);
    map.invalidateSize();
  };
  addEventListener("beforeprint", () => {
    const [centre, zoom] = [map.getCenter(), map.getZoom()];
    resize(true);
    fitView();
    const restore = () => {
      resize(false);
      map.setView(centre, zoom, { animate: false });
    };
    addEventListener("afterprint", restore, { once: true });
  });
}

// Leaflet has no options for these two labels.
function translateLeaflet(map, texts) {
  const credit = element("span", "");
  credit.innerHTML = map.attributionControl.options.prefix;
  credit.firstElementChild.title = texts.leaflet;
  map.attributionControl.setPrefix(credit.innerHTML);
  map.on("popupopen", ({ popup }) => (popup.getElement().querySelector(".leaflet-popup-close-button").ariaLabel = texts.close));
}

function drivesOf(route) {
  const points = route.line.getLatLngs();
  return route.visits.slice(1).map((to, index) => {
    const from = route.visits[index];
    return { route, from, to, path: points.slice(from.point, to.point + 1) };
  });
}

function ridePath(request, drives) {
  const line = (points, style) => L.polyline(points, { interactive: false, ...style });
  return [
    ...drives.map(({ route, path }) => line(path, { color: route.line.options.color, weight: 5 })),
    ...request.missing.map(([from, to]) => line([from.at, to.at], { color: "#b3261e", dashArray: "4 8" })),
  ];
}

// Ordinary places are drawn on the canvas, which takes thousands without slowing.
function placeMarker(place, plan, select) {
  const icon = L.divIcon({ className: `place ${place.base && !place.stranded.length ? "base" : "missed"}`, iconSize: [16, 16] });
  const radius = plan.places.length > 200 ? 3 : 5;
  const dot = { radius, color: "#1c2733", weight: radius / 3, fillColor: "white", fillOpacity: 1 };
  const marker =
    place.base || place.unserved.length || place.stranded.length
      ? L.marker(place.at, { icon, title: place.name, keyboard: place.base, zIndexOffset: place.base ? 1000 : 0 })
      : L.circleMarker(place.at, dot);
  return marker.bindPopup(() => popup(place, plan.texts, select), { minWidth: 230, maxHeight: 240 });
}

function fade(marker, isFaded) {
  const opacity = isFaded ? 0.15 : 1;
  if (marker.setOpacity) return marker.setOpacity(opacity);
  marker.setStyle({ opacity, fillOpacity: opacity });
  if (!isFaded) marker.bringToFront();
}

function popup(place, texts, select) {
  const row = (...cells) => element("tr", "", ...cells.map((cell) => element("td", "", cell)));
  const links = (caption, requests) => {
    const each = requests.map((request) => button("link", () => select({ request }), request.id));
    return element("div", "", ...(each.length ? [caption, ...each] : []));
  };
  const rows = place.visits.slice(0, MAX_POPUP_ROWS).map(({ route, number, time, on, off, unconfirmed }) =>
    row(
      clock(time),
      button("", () => select({ route }), chip(route, `${route.vehicle}: ${number}`)),
      element("div", "", links(texts.off, off), links(texts.on, on), element("b", "alert", unconfirmed ? texts.held : "")),
    ),
  );
  if (rows.length < place.visits.length) rows.push(row("…"));
  const heading = [element("b", "", place.name), element("small", "", place.address)];
  return element("div", "", ...heading, links(texts.stranded, place.stranded), links(texts.unserved, place.unserved), element("table", "", ...rows));
}
