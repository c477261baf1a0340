// The timeline: a row for each vehicle or turn, with a bar for each thing that it does.

const MAX_HOUR_LABELS = 18;
const MIN_WIDTH_FOR_COUNT = 0.012; // of the timeline's width

function timelineView(plan, select) {
  const pane = document.querySelector("#timeline .rows");
  if (!plan.routes.length) return () => {};
  const start = 60 * Math.floor(Math.min(...plan.routes.map((route) => route.visits[0].time)) / 60);
  const last = Math.max(...plan.routes.map((route) => route.visits.at(-1).time));
  const hours = Math.floor((last - start) / 60) + 1;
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
  const labelStep = Math.ceil(hours / MAX_HOUR_LABELS);
  const times = Array.from({ length: Math.ceil(hours / labelStep) }, (_, index) => start + 60 * labelStep * index);
  const labels = times.map((time) => positioned(element("span", "", clock(time % 1440)), time));
  for (const route of plan.routes) {
    const name = button("", () => select(route.row.ariaCurrent ? {} : { route }), chip(route, route.vehicle));
    const bars = route.segments.map((segment) => bar(route, segment));
    const track = element("div", "track", ...route.outages.flatMap(outage), ...bars, ...nowLine());
    route.row = withRouteColours(element("div", "row", name, track), route);
  }
  const rows = plan.routes.map((route) => route.row);
  pane.style.setProperty("--hour", `${100 / hours}%`);
  pane.append(element("div", "row hours", element("span", ""), element("div", "track", ...labels)), ...rows);
  moveWithArrowKeys(pane, rows.map((row) => row.firstChild));

  return ({ route, request, routes }) => {
    selected?.bars.forEach((each) => each.classList.remove("lit"));
    selected = request;
    selected?.bars.forEach((each) => each.classList.add("lit"));
    for (const each of plan.routes) {
      each.row.classList.toggle("lit", routes.has(each));
      each.row.ariaCurrent = each === route ? "true" : null;
    }
    if (routes.size) scrollWithin(pane, [...routes][0].row);
  };
}
