// The timeline: a row for each vehicle or turn, with a bar for each thing that it does.

const MAX_HOUR_LABELS = 13;
const MIN_WIDTH_FOR_COUNT = 0.012; // of the timeline's width

function timelineView(plan, select) {
  const pane = document.querySelector("#timeline .rows");
  if (!plan.routes.length) return () => {};
  const start = 60 * Math.floor(Math.min(...plan.routes.map((route) => route.visits[0].time)) / 60);
  const last = Math.max(...plan.routes.map((route) => route.visits.at(-1).time));
  const hoursUsed = Math.floor((last - start) / 60) + 1;
  const labelStep = Math.ceil(hoursUsed / MAX_HOUR_LABELS);
  const hours = labelStep * Math.ceil(hoursUsed / labelStep);
  const widthShare = (minutes) => minutes / (60 * hours);
  const positioned = (node, time) => ((node.style.left = `${100 * widthShare(time - start)}%`), node);
  let selected = null;

  function bar(route, [from, to, kind, visitIndex]) {
    const visit = route.visits[visitIndex];
    const aboard = kind === "carrying" ? visit.aboard : [];
    const count = aboard.length && widthShare(to - from) > MIN_WIDTH_FOR_COUNT ? visit.people : "";
    const look = kind === "waiting" && visit.atBase ? "parked" : kind === "carrying" && visit.held ? "held" : kind;
    const node = positioned(element("span", look, count), from);
    const where = ["waiting", "resting", "boarding"].includes(kind) ? visit.place.name : `${visit.place.name} → ${route.visits[visitIndex + 1].place.name}`;
    node.style.width = `${100 * widthShare(to - from)}%`;
    node.title = [`${clock(from)}–${clock(to)} ${plan.texts[look]}`, where, ...visit.aboard.map((each) => each.id)].join("\n");
    // Clicking a shared ride again selects the next of its parties.
    const next = () => aboard[(aboard.indexOf(selected) + 1) % aboard.length];
    node.addEventListener("click", () => select(aboard.length ? { request: next() } : { route }));
    for (const request of aboard) request.bars.push(node);
    return node;
  }

  function outage([from, to]) {
    const [first, end] = [Math.max(from, start), Math.min(to, start + 60 * hours)];
    if (first >= end) return [];
    const node = positioned(element("span", "out"), first);
    node.style.width = `${100 * widthShare(end - first)}%`;
    node.title = plan.texts.out;
    return [node];
  }

  const showsNow = plan.now !== null && plan.now >= start && plan.now < start + 60 * hours;
  const nowLine = () => (showsNow ? [positioned(element("span", "now"), plan.now)] : []);
  const times = Array.from({ length: hours / labelStep }, (_, index) => start + 60 * labelStep * index);
  const labels = times.map((time) => positioned(hourLabel(time), time));
  for (const route of plan.routes) {
    const name = button("", () => select(route.row.ariaCurrent ? {} : { route }), chip(route, route.vehicle));
    const bars = route.segments.map((segment) => bar(route, segment));
    const track = element("div", "track", ...route.outages.flatMap(outage), ...bars, ...nowLine());
    route.row = withRouteColours(element("div", "row", name, track), route);
  }
  const rows = plan.routes.map((route) => route.row);
  pane.style.setProperty("--hour", `${100 / hours}%`);
  pane.style.setProperty("--labels", labels.length);
  pane.style.setProperty("--letters", Math.max(...plan.routes.map((route) => route.vehicle.length)));
  pane.append(element("div", "row hours", element("span", ""), element("div", "track", ...labels)), ...rows);
  moveWithArrowKeys(pane, ".row > button");

  return ({ route, request, routes }) => {
    selected?.bars.forEach((each) => each.classList.remove("lit"));
    selected = request;
    selected?.bars.forEach((each) => each.classList.add("lit"));
    for (const each of plan.routes) {
      each.row.classList.toggle("lit", routes.has(each));
      each.row.ariaCurrent = each === route ? "true" : null;
    }
    if (!routes.size) return;
    const [{ row }] = routes;
    scrollWithin(pane, row);
    const first = request?.bars[0] ?? row.querySelector(".track > :not(.out, .now)");
    if (first) scrollAlong(pane, first);
  };
}

// Returns an hour of the axis, such as "14:00" or "2 PM", with "+1" on the next day.
function hourLabel(time) {
  const [days, hour] = [Math.floor(time / 1440), clock(time % 1440)];
  return element("span", "", HAS_AM_AND_PM ? hour.replace(":00", "") : hour, days ? element("sup", "", `+${days}`) : "");
}

// Scrolls the timeline sideways, if a bar begins behind the names or beyond the edge.
function scrollAlong(pane, bar) {
  const left = bar.offsetLeft - pane.scrollLeft;
  if (left < 0 || left > pane.clientWidth - bar.closest(".row").firstChild.offsetWidth - 40) pane.scrollLeft = bar.offsetLeft - 20;
}
