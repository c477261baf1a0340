// Keeps a place's pin in step with its latitude and longitude, whichever is changed.

function makePin(node) {
  const fields = ["latitude", "longitude"].map((name) => document.getElementById(`field-${name}`));
  const [start, near] = [typed(), JSON.parse(node.dataset.near)];
  // The farthest are left out, as one place in another town would shrink the map.
  const area = near.slice(0, Math.ceil(0.8 * near.length)).map(([lat, lng]) => [lat, lng]);
  const map = createMap(node, start ? [start, start] : area.length ? area : [[-50, -120], [60, 120]]);
  const icon = L.divIcon({ className: "place-pin", iconSize: [30, 38], iconAnchor: [15, 38] });
  const pin = L.marker(start ?? [0, 0], { icon, draggable: true, autoPan: true, title: node.dataset.pin });

  function typed() {
    const [lat, lng] = fields.map(({ value }) => Number(value.trim().replace(",", ".") || NaN));
    return Math.abs(lat) <= 90 && Math.abs(lng) <= 180 ? L.latLng(lat, lng) : null;
  }

  function write(position) {
    const { lat, lng } = position.wrap();
    [fields[0].value, fields[1].value] = [lat.toFixed(6), lng.toFixed(6)];
  }

  function put(position) {
    pin.setLatLng(position).addTo(map);
    map.panInside(position, { padding: [50, 50] });
  }

  function follow({ target }) {
    // Maps elsewhere copy both numbers as one text.
    const pair = target.value.match(/^\s*(-?\d+\.\d+)\s*[,; ]\s*(-?\d+\.\d+)\s*$/);
    if (pair) [fields[0].value, fields[1].value] = pair.slice(1);
    if (typed()) put(typed());
    else pin.remove();
  }

  function nudge({ originalEvent: event }) {
    const step = { ArrowLeft: [-8, 0], ArrowRight: [8, 0], ArrowUp: [0, -8], ArrowDown: [0, 8] }[event.key];
    if (!step) return;
    L.DomEvent.stop(event);
    put(map.unproject(map.project(pin.getLatLng()).add(step)));
    write(pin.getLatLng());
  }

  for (const [lat, lng, name] of near) {
    const dot = L.divIcon({ className: "other-place", iconSize: [8, 8], html: element("span", "", name) });
    L.marker([lat, lng], { icon: dot, interactive: false, keyboard: false, zIndexOffset: -1000 }).addTo(map);
  }
  // From afar their names would cover one another.
  const showNames = () => node.classList.toggle("afar", near.length > 10 && map.getZoom() < 13);
  map.on("zoomend", showNames);
  showNames();
  if (start) pin.addTo(map);
  pin.on("drag", () => write(pin.getLatLng())).on("keydown", nudge);
  map.on("click", ({ latlng }) => {
    put(latlng);
    write(latlng);
  });
  for (const field of fields) field.addEventListener("input", follow);
}

makePin(document.getElementById("pin-map"));
