// The streets under the routes: the page's own, raster tiles, or vector tiles in the OpenMapTiles schema.

const TILE_INDEX_TIMEOUT = 10000; // milliseconds
const OSM_CREDIT = '© <a href="https://www.openstreetmap.org/copyright">OpenStreetMap</a>';
const VECTOR_CREDIT = `© <a href="https://www.openmaptiles.org/">OpenMapTiles</a> ${OSM_CREDIT}`;

function addStreets(map, page) {
  const notice = document.getElementById("no-streets");
  const hasOwn = page.streets.length > 0;
  if (hasOwn) addOwnStreets(map, page.streets);
  addTiles(map, page, (reason) => Object.assign(notice, { textContent: reason, hidden: hasOwn || !reason }));
}

async function addTiles(map, page, showNotice) {
  if (!page.tiles) return showNotice(page.noStreets.switchedOff);
  if (!navigator.onLine) {
    addEventListener("online", () => addTiles(map, page, showNotice), { once: true });
    return showNotice(page.noStreets.offline);
  }
  const credit = page.credit && element("span", "", page.credit).innerHTML;
  try {
    const layer = page.tiles.includes("{z}")
      ? rasterTiles(page.tiles, credit ?? OSM_CREDIT)
      : await vectorTiles(page.tiles, credit ?? VECTOR_CREDIT);
    let hasLoaded = false;
    layer.on("tileload", () => (hasLoaded = showNotice("")));
    layer.on("tileerror", () => hasLoaded || showNotice(page.noStreets.unreachable));
    layer.addTo(map);
  } catch {
    showNotice(page.noStreets.unreachable);
  }
}

function rasterTiles(address, attribution) {
  return L.tileLayer(address, { attribution, opacity: 0.6 });
}

// The address is of a TileJSON document, which says where the current tiles are.
async function vectorTiles(address, attribution) {
  const reply = await fetch(address, { signal: AbortSignal.timeout(TILE_INDEX_TIMEOUT) });
  const { tiles, maxzoom } = await reply.json();
  return protomapsL.leafletLayer({ url: tiles[0], maxDataZoom: maxzoom ?? 14, attribution, ...streetStyle() });
}

// Pale, so that the routes stand out.
function streetStyle() {
  const { PolygonSymbolizer, LineSymbolizer, LineLabelSymbolizer, CenteredTextSymbolizer } = protomapsL;
  const ofClass = (...names) => (zoom, feature) => names.includes(feature.props.class);
  const area = (dataLayer, fill, options) => ({ dataLayer, symbolizer: new PolygonSymbolizer({ fill }), ...options });
  const line = (dataLayer, color, weight, options) => {
    const width = (zoom) => Math.max(0.6, weight * 1.45 ** (zoom - 14));
    return { dataLayer, symbolizer: new LineSymbolizer({ color, width }), ...options };
  };
  const text = { fill: "#66707a", stroke: "#f3f4f0", width: 2, font: "11px sans-serif" };
  const districts = ofClass("city", "town", "village", "suburb");
  return {
    paintRules: [
      area("landcover", "#e3ebdc", { filter: ofClass("wood", "grass", "wetland") }),
      area("water", "#c9dde9"),
      line("waterway", "#c9dde9", 1.5),
      area("building", "#e7e6e1", { minzoom: 15 }),
      line("transportation", "#dcdedb", 1.6, { filter: ofClass("minor", "service", "track") }),
      line("transportation", "#cfd2d0", 2.6, { filter: ofClass("tertiary", "secondary") }),
      line("transportation", "#c4c4bb", 3.8, { filter: ofClass("primary", "trunk", "motorway") }),
    ],
    labelRules: [
      { dataLayer: "place", symbolizer: new CenteredTextSymbolizer(text), filter: districts },
      { dataLayer: "transportation_name", symbolizer: new LineLabelSymbolizer(text), minzoom: 14 },
    ],
  };
}
