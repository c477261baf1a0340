// The entry point. A route or request that is selected in one view is highlighted in all three.

const MANY_REQUESTS = 200;

function showPlan(map, lines, plan) {
  resolveReferences(plan, lines);
  document.body.classList.toggle("many", plan.requests.length > MANY_REQUESTS);
  const showAll = document.getElementById("show-all");
  // The map comes last, as it must measure the room that the others leave.
  const views = [listsView(plan, select), timelineView(plan, select), mapView(map.invalidateSize(), plan, select)];

  function select({ route, request, clearsSearch }) {
    const isEmpty = !route && !request;
    const routes = new Set(route ? [route] : request?.routes);
    const requests = new Set(request ? [request] : route?.visits.flatMap((visit) => visit.on));
    showAll.hidden = isEmpty;
    document.body.classList.toggle("has-pick", !isEmpty);
    document.body.classList.toggle("one-vehicle", Boolean(route));
    views.forEach((show) => show({ route, request, routes, requests, isEmpty, clearsSearch }));
  }

  select({});
  showAll.addEventListener("click", () => select({ clearsSearch: true }));
  addEventListener("keydown", (event) => {
    if (event.key === "Escape") select({ clearsSearch: true });
    if (event.key !== "/" || event.target.id === "search") return;
    event.preventDefault();
    document.getElementById("search").focus();
  });
  addEventListener("beforeprint", () => {
    const closed = document.querySelectorAll("details:not([open])");
    closed.forEach((each) => (each.open = true));
    addEventListener("afterprint", () => closed.forEach((each) => (each.open = false)), { once: true });
  });
}

// Replaces the indices in the plan's data with objects, and attaches each object's elements.
function resolveReferences(plan, lines) {
  const [items, sheets] = [".request", ".vehicle"].map((each) => document.querySelectorAll(each));
  for (const place of plan.places) Object.assign(place, { visits: [], unserved: [], stranded: [] });
  plan.requests.forEach((request, index) => {
    for (const key of ["origin", "destination", "end"]) request[key] = plan.places[request[key]];
    const { origin, destination } = request;
    const stranded = request.stranded.map((leg) => leg.map((each) => plan.places[each]));
    const isUnserved = items[index].classList.contains("unserved");
    // The rides that it lacks, each as its two ends.
    const missing = stranded.length ? stranded : isUnserved ? [[origin, destination]] : [];
    Object.assign(request, { stranded, missing, isUnserved, item: items[index], routes: [], bars: [] });
    for (const [waitsAt] of stranded) waitsAt.stranded.push(request);
    if (isUnserved && !stranded.length) (destination.base ? origin : destination).unserved.push(request);
  });
  plan.routes.forEach((route, index) => {
    const sheet = sheets[index];
    Object.assign(route, { line: lines[index], sheet, item: sheet.closest(".sheet"), colours: sheet.style.cssText });
    for (const visit of route.visits) {
      Object.assign(visit, { route, place: plan.places[visit.place] });
      for (const key of ["on", "off", "aboard"]) visit[key] = visit[key].map((each) => plan.requests[each]);
      for (const request of visit.on) request.routes.push(route);
      if (visit.number) visit.place.visits.push(visit);
    }
  });
  for (const place of plan.places) place.visits.sort((a, b) => a.time - b.time);
  // Labels are placed in this order, so the most important places come first.
  plan.places.sort((a, b) => b.stranded.length - a.stranded.length || b.base - a.base || b.unserved.length - a.unserved.length || b.visits.length - a.visits.length);
}
