// The map of looked-up addresses. A pin that is dragged gives the text that corrects its place.

function showAddresses(data) {
  const map = L.map("map", { maxZoom: 19, zoomSnap: 0.25 });
  const everything = data.places.length ? data.places.map((place) => place.at) : data.around;
  map.fitBounds(everything.length ? everything : [[0, 0]], { padding: [40, 40], maxZoom: 16, animate: false });
  L.control.scale({ imperial: data.miles, metric: !data.miles }).addTo(map);
  addStreets(map, data);
  const entries = document.querySelectorAll(".entry");
  const correction = document.getElementById("correction");

  data.places.forEach((place, index) => {
    const icon = L.divIcon({ className: `dot ${place.precision}`, iconSize: [16, 16] });
    const pin = L.marker(place.at, { icon, title: place.name, draggable: true, keyboard: false }).addTo(map);
    const pick = () => {
      for (const each of document.querySelectorAll(".lit")) each.classList.remove("lit");
      for (const each of [entries[index], pin.getElement()]) each.classList.add("lit");
      entries[index].scrollIntoView({ block: "nearest" });
      correction.hidden = pin.getLatLng().equals(place.at);
      const { lat, lng } = pin.getLatLng().wrap();
      correction.querySelector("textarea").value = place.correction.join(data.position.replace("LAT", lat.toFixed(6)).replace("LON", lng.toFixed(6)));
    };
    pin.on("click dragend", pick);
    entries[index].addEventListener("click", () => {
      pick();
      map.setView(pin.getLatLng(), Math.max(map.getZoom(), 16.5), { animate: false });
    });
  });
  correction.querySelector("textarea").addEventListener("focus", (event) => event.target.select());
}
