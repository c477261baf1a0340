// A service worker. When the desk cannot be reached, it gives what drive.js has kept of the page.

const PATIENCE = 8000; // milliseconds

addEventListener("install", () => skipWaiting());
addEventListener("activate", (event) => event.waitUntil(clients.claim()));
addEventListener("fetch", (event) => {
  const { method, mode, destination } = event.request;
  if (method === "GET" && (mode === "navigate" || ["script", "style"].includes(destination))) event.respondWith(answer(event.request));
});

async function answer(request) {
  const leadsToSheet = ["/", "/sign-in"].includes(new URL(request.url).pathname); // as a driver's link does
  const kept = await caches.match(leadsToSheet ? "/drive/" : request.url);
  if (!kept) return fetch(request);
  if (request.mode !== "navigate") return kept; // its address changes with its content
  const tooSlow = new Promise((resolve) => setTimeout(resolve, PATIENCE));
  const fresh = await Promise.race([fetch(request).catch(() => null), tooSlow]);
  return fresh && fresh.status < 500 ? fresh : kept;
}
