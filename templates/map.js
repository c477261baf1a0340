// Adds places, labels and the vehicle switches to the map and route layers that folium made.

function showPlan(map, layers, plan) {
  const places = placesWithCalls(plan);
  const markers = new Map(places.map((place) => [place, placeMarker(place)]));
  const labelPane = map.createPane("labels");
  labelPane.style.zIndex = 620; // above the routes and places, below the popups
  const switches = [...document.querySelectorAll(".vehicle input")];
  let shownPlaces = [];

  function applySwitches() {
    const show = (layer, shown) => (shown ? layer.addTo(map) : layer.remove());
    plan.routes.forEach((route, index) => {
      route.shown = switches[index].checked;
      show(layers[index], route.shown);
    });
    markers.forEach((marker, place) => show(marker, isShown(place)));
    shownPlaces = places.filter(isShown);
    drawLabels(map, labelPane, shownPlaces);
  }

  function switchAll(checked) {
    switches.forEach((box) => (box.checked = checked));
    applySwitches();
  }

  if (places.length) {
    const bounds = places.map((place) => place.at);
    map.fitBounds(bounds, { padding: [30, 50], maxZoom: 15, animate: false });
  }
  addStreets(map);
  applySwitches();
  switches.forEach((box) => box.addEventListener("change", applySwitches));
  document.getElementById("show-all")?.addEventListener("click", () => switchAll(true));
  document.getElementById("hide-all")?.addEventListener("click", () => switchAll(false));
  map.on("zoomstart", () => labelPane.replaceChildren());
  map.on("moveend", () => drawLabels(map, labelPane, shownPlaces));
}

// A call is one vehicle's stops at one place. Bases come first, then the busiest places.
function placesWithCalls(plan) {
  const places = plan.places.map((place) => ({ ...place, calls: [], unserved: [] }));
  for (const route of plan.routes) {
    route.stops.forEach((stop, index) => {
      const calls = places[stop.place].calls;
      if (calls.at(-1)?.route !== route) calls.push({ route, stops: [] });
      calls.at(-1).stops.push({ ...stop, number: index + 1 });
    });
  }
  for (const entry of plan.unserved) places[entry.place].unserved.push(entry.request);
  return places.sort(
    (a, b) =>
      b.base - a.base || b.unserved.length - a.unserved.length || b.calls.length - a.calls.length,
  );
}

function isShown(place) {
  return place.base || place.unserved.length > 0 || place.calls.some((call) => call.route.shown);
}

function placeMarker(place) {
  const kind = place.base ? "base" : place.unserved.length ? "missed" : "";
  const icon = L.divIcon({ className: `place ${kind}`, iconSize: place.base ? [16, 16] : [11, 11] });
  return L.marker(place.at, { icon, title: place.name, zIndexOffset: place.base ? 1000 : 0 })
    .bindPopup(() => popup(place), { minWidth: 220, maxHeight: 300 });
}

function popup(place) {
  const row = (...cells) => element("tr", "", ...cells.map((cell) => element("td", "", cell)));
  const rows = place.calls
    .filter((call) => call.route.shown)
    .flatMap(({ route, stops }) =>
      stops.map((stop) => row(chip(route, `${route.vehicle} · ${stop.number}`), stop.time, stop.task)),
    );
  return element(
    "div",
    "",
    element("b", "", place.name),
    element("small", "", place.address),
    element("table", "", ...rows),
    place.unserved.length ? `Unserved: ${place.unserved.join(", ")}` : "",
  );
}

// OpenStreetMap's terms require a Referer, and a page opened as a file sends none.
function addStreets(map) {
  if (!location.protocol.startsWith("http")) return;
  document.getElementById("no-streets").remove();
  L.tileLayer("https://tile.openstreetmap.org/{z}/{x}/{y}.png", {
    attribution: '© <a href="https://www.openstreetmap.org/copyright">OpenStreetMap</a> contributors',
    opacity: 0.6,
  }).addTo(map);
}
