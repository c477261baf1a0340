// Draws the timeline to scale, and lets its trips be found, walked through with the arrows, and dragged.

const board = document.getElementById("board");
const pane = document.getElementById("timeline");
const LEAST_PIXELS_A_MINUTE = 1.15; // at which a name fits
const baseTitle = document.title;
let [zoom, hasScrolled] = [1, false];

function drawTimeline() {
  const timeline = pane.querySelector(".timeline");
  const count = Number(document.getElementById("attention-title").dataset.count);
  document.title = count ? `(${count}) ${baseTitle}` : baseTitle;
  if (!timeline) return;
  const [start, end, minute] = [timeline.dataset.start, timeline.dataset.end, board.dataset.minute].map(Number);
  const nameWidth = parseFloat(getComputedStyle(timeline).getPropertyValue("--name"));
  const scale = zoom * Math.max(LEAST_PIXELS_A_MINUTE, (pane.clientWidth - nameWidth - 1) / (end - start));
  setVariables(timeline, { minute: `${scale}px`, span: end - start });
  if (!timeline.dataset.isPlaced) placeAll(timeline, start);
  const [line, label] = [timeline.querySelector(".now"), timeline.querySelector(".now-label")];
  for (const each of [line, label]) {
    each.hidden = minute < start || minute > end;
    setVariables(each, { at: minute - start });
  }
  label.textContent = clock(Math.max(minute, 0));
  if (!hasScrolled && !line.hidden) pane.scrollLeft = (minute - start - 90) * scale;
  hasScrolled = true;
}

function placeAll(timeline, start) {
  for (const { style, dataset } of timeline.querySelectorAll("[data-at]")) {
    style.cssText = `--at: ${dataset.at - start}; --for: ${dataset.for}; --room: ${dataset.room ?? 0}; --lane-number: ${dataset.lane ?? 0}`;
  }
  for (const row of timeline.querySelectorAll(".row")) setVariables(row, { lanes: row.dataset.lanes, colour: row.dataset.colour });
  timeline.dataset.isPlaced = "yes";
  markFound();
}

function setVariables(node, values) {
  for (const [name, value] of Object.entries(values)) node.style.setProperty(`--${name}`, value);
}

// Finding

const finder = document.getElementById("find");

function markFound() {
  const words = wordsOf(finder.value);
  for (const trip of pane.querySelectorAll(".trip")) {
    trip.classList.toggle("found", words.length > 0 && words.every((word) => folded(trip.title).includes(word)));
  }
}

finder.addEventListener("input", () => {
  markFound();
  pane.querySelector(".found")?.scrollIntoView({ block: "nearest", inline: "nearest" });
});
finder.addEventListener("keydown", (event) => {
  if (event.key !== "Enter") return;
  event.preventDefault();
  pane.querySelector(".found")?.focus();
});

// Tab goes from vehicle to vehicle, and the arrows from trip to trip.

pane.addEventListener("keydown", (event) => {
  const row = event.target.closest(".row");
  if (!row || !event.key.startsWith("Arrow")) return;
  event.preventDefault();
  const linksOf = (each) => (each?.matches(".row") ? [...each.querySelectorAll("a")] : []);
  const distance = (link) => Math.abs((link.dataset.at ?? -1e4) - (event.target.dataset.at ?? -1e4));
  const nearest = (each) => linksOf(each).sort((a, b) => distance(a) - distance(b))[0];
  const [own, index] = [linksOf(row), linksOf(row).indexOf(event.target)];
  const next = { ArrowLeft: own[index - 1], ArrowRight: own[index + 1], ArrowUp: nearest(row.previousElementSibling), ArrowDown: nearest(row.nextElementSibling) };
  next[event.key]?.focus();
});

// Pointing at a trip or a vehicle lights it here and on the map.

function light({ target }) {
  const [request, row] = [target.closest?.("[data-request]")?.dataset.request, target.closest?.(".row")];
  pane.querySelectorAll(".lit").forEach((each) => each.classList.remove("lit"));
  if (request) pane.querySelectorAll(`[data-request="${CSS.escape(request)}"]`).forEach((each) => each.classList.add("lit"));
  document.dispatchEvent(new CustomEvent("pointed", { detail: { route: row?.dataset.name, request } }));
}

board.addEventListener("mouseover", light);
board.addEventListener("focusin", light);

// Dragging

const dragged = () => board.querySelector(".dragged");
const clearTarget = () => pane.querySelector(".target")?.classList.remove("target");

function targetOf(event) {
  const row = event.target.closest(".row");
  return dragged() && row?.dataset.vehicle !== dragged().closest(".row")?.dataset.vehicle ? row : null;
}

board.addEventListener("dragstart", ({ target }) => target.matches?.("[data-request][draggable='true']") && target.classList.add("dragged"));
board.addEventListener("dragend", () => {
  dragged()?.classList.remove("dragged");
  clearTarget();
});
pane.addEventListener("dragover", (event) => {
  const row = targetOf(event);
  if (!row?.matches(".target")) clearTarget();
  if (!row) return;
  event.preventDefault();
  row.classList.add("target");
});
pane.addEventListener("drop", (event) => {
  const [row, form] = [targetOf(event), document.getElementById("dropped")];
  if (!row) return;
  event.preventDefault();
  const { request, leg = "" } = dragged().dataset;
  for (const [name, value] of Object.entries({ request, leg, vehicle: row.dataset.vehicle })) form.elements[name].value = value;
  showDialog("");
  document.getElementById("dialog-content").append(Object.assign(element("h1", "", form.dataset.waiting), { id: "dialog-title" }));
  form.requestSubmit();
});

// The rest

// A button that switches a class of the board, which this browser remembers.
function makeSwitch(id, { isOnAtFirst = false, onChange = () => {} } = {}) {
  const node = document.getElementById(id);
  const set = (isOn) => {
    board.classList.toggle(id, isOn);
    node.setAttribute("aria-pressed", String(isOn));
    onChange();
  };
  node.addEventListener("click", () => {
    set(!board.classList.contains(id));
    localStorage.setItem(id, board.classList.contains(id));
  });
  set((localStorage.getItem(id) ?? String(isOnAtFirst)) === "true");
}

makeSwitch("compact");

for (const button of board.querySelectorAll("[data-zoom]")) {
  button.addEventListener("click", () => {
    zoom = Math.min(Math.max(zoom * button.dataset.zoom, 0.5), 6);
    drawTimeline();
  });
}

// A typed date passes through others on its way, so only a picked one goes at once.
const picker = board.querySelector(".dates input");
let isTyping = false;
picker.addEventListener("keydown", () => (isTyping = true));
picker.addEventListener("pointerdown", () => (isTyping = false));
picker.addEventListener("change", () => isTyping || picker.form.requestSubmit());

async function showOtherDays() {
  const [node, reply] = [document.getElementById("others"), await ask(document.getElementById("others").dataset.from).catch(() => null)];
  if (reply?.ok && !node.contains(document.activeElement)) node.innerHTML = await reply.text();
}

document.addEventListener("refreshed", drawTimeline);
new ResizeObserver(drawTimeline).observe(pane);
drawTimeline();
showOtherDays();
setInterval(showOtherDays, 60000);
