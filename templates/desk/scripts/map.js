// A map with the office's streets. Its element has `data-streets`, the address that gives those.

function createMap(node, bounds) {
  const map = L.map(node, { maxZoom: 18, zoomSnap: 0.25, preferCanvas: true, zoomControl: false });
  L.control.zoom({ zoomInTitle: node.dataset.zoomIn, zoomOutTitle: node.dataset.zoomOut }).addTo(map);
  map.attributionControl.setPrefix(false);
  map.fitBounds(bounds, { padding: [24, 24], maxZoom: 16 });
  node.append(Object.assign(element("p", ""), { id: "no-streets", hidden: true }));
  new ResizeObserver(() => map.invalidateSize()).observe(node);
  ask(node.dataset.streets).then((reply) => reply.ok && reply.json().then((page) => addStreets(map, page)), () => {});
  return map;
}
