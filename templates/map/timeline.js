// A row for each vehicle, with a bar for each stretch of its day.

const MOST_HOUR_LABELS = 18;
const SHORTEST_WITH_COUNT = 0.012; // of the timeline's width

function timelineView(plan, pick) {
  const pane = document.querySelector("#timeline .rows");
  if (!plan.routes.length) return () => {};
  const start = 60 * Math.floor(Math.min(...plan.routes.map((route) => route.calls[0].time)) / 60);
  const last = Math.max(...plan.routes.map((route) => route.calls.at(-1).time));
  const hours = Math.floor((last - start) / 60) + 1;
  const share = (minutes) => minutes / (60 * hours);
  const placed = (made, time) => ((made.style.left = `${100 * share(time - start)}%`), made);
  let picked = null;

  function bar(route, [from, to, kind, after]) {
    const call = route.calls[after];
    const aboard = kind === "carrying" ? call.aboard : [];
    const count = aboard.length && share(to - from) > SHORTEST_WITH_COUNT ? call.people : "";
    const made = placed(element("span", kind, count), from);
    const where = ["waiting", "resting"].includes(kind) ? call.place.name : `${call.place.name} → ${route.calls[after + 1].place.name}`;
    made.style.width = `${100 * share(to - from)}%`;
    made.title = [`${clock(from)}–${clock(to)} ${plan.words[kind]}`, where, ...call.aboard.map((each) => each.id)].join("\n");
    // Clicking a shared ride again picks the next of its parties.
    const next = () => aboard[(aboard.indexOf(picked) + 1) % aboard.length];
    made.addEventListener("click", () => pick(aboard.length ? { request: next() } : { route }));
    for (const request of aboard) request.bars.push(made);
    return made;
  }

  function outage([from, to]) {
    const [first, end] = [Math.max(from, start), Math.min(to, start + 60 * hours)];
    if (first >= end) return [];
    const made = placed(element("span", "out"), first);
    made.style.width = `${100 * share(end - first)}%`;
    made.title = plan.words.out;
    return [made];
  }

  const showsNow = plan.now !== null && plan.now >= start && plan.now < start + 60 * hours;
  const nowLine = () => (showsNow ? [placed(element("span", "now"), plan.now)] : []);
  const every = Math.ceil(hours / MOST_HOUR_LABELS);
  const times = Array.from({ length: Math.ceil(hours / every) }, (_, index) => start + 60 * every * index);
  const labels = times.map((time) => placed(element("span", "", clock(time % 1440)), time));
  for (const route of plan.routes) {
    const name = button("", () => pick(route.row.ariaCurrent ? {} : { route }), chip(route, route.vehicle));
    const bars = route.stretches.map((stretch) => bar(route, stretch));
    const track = element("div", "track", ...route.outages.flatMap(outage), ...bars, ...nowLine());
    route.row = painted(element("div", "row", name, track), route);
  }
  const rows = plan.routes.map((route) => route.row);
  pane.style.setProperty("--hour", `${100 / hours}%`);
  pane.append(element("div", "row hours", element("span", ""), element("div", "track", ...labels)), ...rows);
  moveWithArrowKeys(pane, rows.map((row) => row.firstChild));

  return ({ route, request, routes }) => {
    picked?.bars.forEach((each) => each.classList.remove("lit"));
    picked = request;
    picked?.bars.forEach((each) => each.classList.add("lit"));
    for (const each of plan.routes) {
      each.row.classList.toggle("lit", routes.has(each));
      each.row.ariaCurrent = each === route ? "true" : null;
    }
    if (routes.size) reveal(pane, [...routes][0].row);
  };
}
