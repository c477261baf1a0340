// Ties the views together: what is picked in one is shown in all.

const MANY_REQUESTS = 200;

function showPlan(map, lines, plan) {
  link(plan, lines);
  document.body.classList.toggle("many", plan.requests.length > MANY_REQUESTS);
  document.body.style.setProperty("--title", JSON.stringify(document.title));
  const showAll = document.getElementById("show-all");
  // The map comes last, as it must measure the room that the others leave.
  const views = [listsView(plan, pick), timelineView(plan, pick), mapView(map.invalidateSize(), plan, pick)];

  function pick({ route, request }) {
    const isEmpty = !route && !request;
    const routes = new Set(route ? [route] : request?.routes);
    const requests = new Set(request ? [request] : route?.calls.flatMap((call) => call.on));
    showAll.hidden = isEmpty;
    document.body.classList.toggle("one-vehicle", Boolean(route));
    views.forEach((show) => show({ route, request, routes, requests, isEmpty }));
  }

  pick({});
  showAll.addEventListener("click", () => pick({}));
  addEventListener("keydown", (event) => {
    if (event.key === "Escape") pick({});
    if (event.key !== "/" || event.target.id === "search") return;
    event.preventDefault();
    document.getElementById("search").focus();
  });
  addEventListener("beforeprint", () => plan.routes.forEach(({ sheet }) => (sheet.open = true)));
  addEventListener("afterprint", () => plan.routes.forEach(({ sheet, row }) => (sheet.open = Boolean(row.ariaCurrent))));
}

// Turns the plan's positions into references, and gives each thing its part of the page.
function link(plan, lines) {
  const [items, sheets] = [".request", ".vehicle"].map((each) => document.querySelectorAll(each));
  for (const place of plan.places) Object.assign(place, { calls: [], unserved: [] });
  plan.requests.forEach((request, index) => {
    const [origin, destination] = [request.origin, request.destination].map((each) => plan.places[each]);
    const isUnserved = items[index].classList.contains("unserved");
    Object.assign(request, { origin, destination, isUnserved, item: items[index], routes: [], bars: [] });
    if (isUnserved) (destination.base ? origin : destination).unserved.push(request);
  });
  plan.routes.forEach((route, index) => {
    Object.assign(route, { line: lines[index], sheet: sheets[index], colours: sheets[index].style.cssText });
    for (const call of route.calls) {
      Object.assign(call, { route, place: plan.places[call.place] });
      for (const key of ["on", "off", "aboard"]) call[key] = call[key].map((each) => plan.requests[each]);
      for (const request of call.on) request.routes.push(route);
      if (call.number) call.place.calls.push(call);
    }
  });
  for (const place of plan.places) place.calls.sort((a, b) => a.time - b.time);
  // Labels go to the earlier places first.
  plan.places.sort((a, b) => b.base - a.base || b.unserved.length - a.unserved.length || b.calls.length - a.calls.length);
}
