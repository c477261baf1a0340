// Keeps a page up to date. Its element with `data-follows` names the address that has its parts.
// The server answers 204 while the page's stamp is current, and otherwise sends each part anew.

const live = document.querySelector("[data-follows]");
const shownParts = new Map(); // by id, as they were sent
let [lastHeard, liveTimer, lastAsked] = [Number(live?.dataset.keptAt) || Date.now(), 0, 0];

async function refresh({ isAfterChange = false } = {}) {
  clearTimeout(liveTimer);
  const [address, turn] = [new URL(live.dataset.follows, location), ++lastAsked];
  if (!isAfterChange) address.searchParams.set("stamp", live.dataset.stamp);
  const reply = await ask(address, { signal: AbortSignal.timeout(15000) }).catch(() => null);
  const html = reply?.status === 200 ? await reply.text().catch(() => null) : "";
  if (turn !== lastAsked && !isAfterChange) return;
  // Loading the page again leads to the sign-in page, but would hide a driver's unsent taps.
  if (reply?.status === 401 && !document.querySelector("#outbox li")) return location.reload();
  const isHeard = Boolean(reply?.ok) && html !== null;
  if (isHeard) lastHeard = Date.now();
  if (html && !document.querySelector(".dragged")) showParts(html);
  showAge(isHeard, reply?.status === 401);
  document.dispatchEvent(new CustomEvent("polled", { detail: { isHeard } }));
  clearTimeout(liveTimer);
  liveTimer = setTimeout(refresh, document.hidden ? 30000 : Number(live.dataset.every));
}

function showParts(html) {
  const sent = Object.assign(document.createElement("template"), { innerHTML: html }).content.firstElementChild;
  Object.assign(live.dataset, sent.dataset);
  for (const part of [...sent.children]) {
    const old = document.getElementById(part.id);
    if (!old || (shownParts.get(part.id) === part.innerHTML && part.id !== "flashes")) continue;
    shownParts.set(part.id, part.innerHTML);
    replaceKeepingPlace(old, part);
  }
  document.dispatchEvent(new Event("refreshed"));
}

// Keeps what is open, typed, scrolled to and in focus.
function replaceKeepingPlace(old, part) {
  const { activeElement } = document;
  const focused = old.contains(activeElement) && (activeElement.id || activeElement.closest("[id]").id);
  const opened = [...old.querySelectorAll("details[id]")].map(({ id, open }) => [id, { open }]);
  const typed = [...old.querySelectorAll("input[id]")].filter((each) => each.value !== each.defaultValue);
  old.replaceChildren(...part.childNodes);
  for (const [id, state] of [...opened, ...typed.map(({ id, value }) => [id, { value }])]) Object.assign(document.getElementById(id) ?? {}, state);
  const again = focused && (document.getElementById(focused) ?? old);
  if (again) (again.matches("a, button, input") ? again : (again.querySelector("a, button, summary") ?? again)).focus({ preventScroll: true });
}

function showAge(isHeard, isSignedOut = false) {
  const [banner, heard] = [document.getElementById("age"), new Date(lastHeard)];
  const values = { time: clock(60 * heard.getHours() + heard.getMinutes()), minutes: Math.floor((Date.now() - heard) / 60000) };
  const text = isHeard ? "" : (isSignedOut ? banner.dataset.signedOut : banner.dataset.text).replace(/\{(\w+)\}/g, (_, name) => values[name]);
  if (banner.textContent !== text) banner.textContent = text;
}

if (live) {
  for (const part of live.querySelectorAll("[data-part]")) shownParts.set(part.id, part.innerHTML);
  if (live.dataset.keptAt) showAge(false);
  liveTimer = setTimeout(refresh, live.dataset.keptAt ? 0 : Number(live.dataset.every));
  addEventListener("online", () => refresh());
  addEventListener("offline", () => showAge(false));
  document.addEventListener("visibilitychange", () => document.hidden || refresh());
}
