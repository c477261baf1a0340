// Sends a driver's taps. Each is kept on the phone until the desk has answered, and has a key by
// which the desk knows it again. A copy of the page is kept too, for offline.js to show.

const drive = document.getElementById("drive");
const outboxList = document.getElementById("outbox");
const OUTBOX = `outbox ${drive.dataset.user}`;
const SLIP_MILLISECONDS = 700; // after the page has moved on, a second tap would hit the next stop
let [isSending, hasFailed, lastTapAt] = [false, false, 0];

const keptTaps = () => JSON.parse(localStorage.getItem(OUTBOX) ?? "[]");

function keepTaps(taps) {
  localStorage.setItem(OUTBOX, JSON.stringify(taps));
  showOutbox();
}

function showOutbox() {
  const [taps, words] = [keptTaps(), outboxList.dataset];
  outboxList.replaceChildren(
    ...taps.map(({ key, says, refusal }) => {
      const state = refusal ? `${words.refused} ${refusal}` : hasFailed ? words.unsent : words.sending;
      const item = element("li", refusal ? "refused" : "", element("span", "", element("b", "", says), " ", state));
      if (refusal) item.append(button("", () => keepTaps(keptTaps().filter((each) => each.key !== key)), words.close));
      return item;
    }),
  );
  for (const each of drive.querySelectorAll("button[data-tap]")) each.disabled = taps.some(({ tap, refusal }) => !refusal && tap === each.dataset.tap);
  moveOn();
}

// While a stop's tap waits to be sent, the following stop is shown as the next.
function moveOn() {
  const current = drive.querySelector(".visit.next");
  if (!current?.querySelector(".actions [data-tap]:disabled")) return;
  const following = [...current.parentElement.querySelectorAll(":scope > .visit:not(.unconfirmed)")].find(
    (each) => current.compareDocumentPosition(each) & Node.DOCUMENT_POSITION_FOLLOWING && !each.querySelector(".actions [data-tap]:disabled"),
  );
  if (!following || !hasFailed) return;
  following.prepend(current.querySelector(".caption"));
  current.classList.remove("next");
  following.classList.add("next");
}

function addTap({ tap, says }, more = {}) {
  const fields = { ...JSON.parse(tap), date: drive.dataset.date, ...more };
  keepTaps([...keptTaps(), { key: newKey(), at: Date.now(), tap, says, fields }]);
  sendTaps();
}

// One at a time and in order, as an undoing must follow what it undoes.
async function sendTaps() {
  const next = keptTaps().find((each) => !each.refusal);
  if (isSending || !next) return;
  isSending = true;
  const age = Math.max(0, Math.round((Date.now() - next.at) / 1000));
  const body = new URLSearchParams({ ...next.fields, key: next.key, age, csrf: drive.dataset.csrf });
  const reply = await ask("/drive/tap", { method: "POST", body, signal: AbortSignal.timeout(15000) }).catch(() => null);
  const isRefused = [404, 422].includes(reply?.status) && reply.headers.get("Content-Type").startsWith("text/plain");
  const refusal = isRefused ? await reply.text().catch(() => "") : "";
  hasFailed = reply?.status !== 204 && !refusal;
  if (!hasFailed) await refresh({ isAfterChange: true });
  if (!hasFailed) keepTaps(keptTaps().flatMap((each) => (each.key !== next.key ? [each] : refusal ? [{ ...each, refusal }] : [])));
  isSending = false;
  if (hasFailed) showOutbox();
  else sendTaps();
}

async function keepPage() {
  if (!globalThis.caches) return; // which a browser offers only over TLS
  const [cache, copy] = [await caches.open("run-sheet"), document.documentElement.cloneNode(true)];
  copy.querySelector("#drive").dataset.keptAt = lastHeard;
  const headers = { "Content-Type": "text/html; charset=utf-8", "Content-Security-Policy": "default-src 'self' data:" };
  await cache.put(drive.dataset.page, new Response(`<!DOCTYPE html>${copy.outerHTML}`, { headers }));
  for (const { href, src } of document.querySelectorAll("link[rel=stylesheet], script[src]")) {
    if (!(await cache.match(href ?? src))) await cache.add(href ?? src).catch(() => {});
  }
}

drive.addEventListener("click", ({ target }) => {
  const tapped = target.closest("button[data-tap]");
  if (!tapped || Date.now() - lastTapAt < SLIP_MILLISECONDS) return;
  lastTapAt = Date.now();
  addTap(tapped.dataset);
});
drive.addEventListener("submit", (event) => {
  const form = event.target;
  if (!form.dataset.tap) return;
  event.preventDefault();
  const { value } = form.elements.value;
  form.reset();
  addTap({ tap: form.dataset.tap, says: `${form.dataset.says}: ${value}` }, { value });
});
document.addEventListener("refreshed", showOutbox);
document.addEventListener("polled", ({ detail }) => {
  if (detail.isHeard) keepPage();
  sendTaps();
});
navigator.serviceWorker?.register("/drive/worker.js", { scope: "/" }).catch(() => {});
if (!drive.dataset.keptAt) keepPage();
showOutbox();
sendTaps();
