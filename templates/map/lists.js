// Adds tabs, search and selection to the lists of vehicles and requests that are in the markup.

function listsView(plan, select) {
  const pane = document.querySelector("aside");
  const tabs = [...document.querySelectorAll("[data-panel]")];
  const [search, rejected] = ["search", "rejected"].map((id) => document.getElementById(id));
  const rows = [...document.querySelectorAll("#rejected li")].map((item) => ({ item }));
  const lists = [
    { entries: plan.requests, describe: requestTexts, counter: "found", pick: (request) => select({ request }) },
    { entries: plan.routes, describe: routeTexts, counter: "vehicles-found", pick: (route) => select({ route }) },
    { entries: rows, describe: rejectedTexts, pick: ({ item }) => reveal(pane, item) },
  ];
  for (const list of lists) {
    const counter = document.getElementById(list.counter);
    Object.assign(list, { counter, total: counter?.textContent, find: searchIn(list.entries, list.describe), shown: list.entries });
  }
  const [requestList, routeList, rejectedList] = lists;
  let panel = plan.requests[0]?.isUnserved ? "requests" : "vehicles";

  // With no name it shows both, as a search does.
  function showPanel(name) {
    panel = name ?? panel;
    for (const tab of tabs) {
      tab.ariaPressed = String(tab.dataset.panel === name);
      document.getElementById(tab.dataset.panel).classList.toggle("left-out", Boolean(name) && tab.dataset.panel !== name);
    }
  }

  // Shows what matches the search, and returns the list that has the best match.
  function filter() {
    const isSearching = search.value.trim() !== "";
    for (const list of lists) {
      const found = isSearching ? list.find(search.value) : list.entries.map((entry) => ({ entry, rank: 0 }));
      Object.assign(list, { shown: found.map(({ entry }) => entry), rank: found[0]?.rank ?? MATCHES.length });
      const shown = new Set(list.shown);
      for (const entry of list.entries) entry.item.classList.toggle("left-out", !shown.has(entry));
      arrange(list.shown);
      if (list.counter) list.counter.textContent = isSearching ? found.length.toLocaleString(document.documentElement.lang) : list.total;
      // The entry that Tab stops at may have been hidden.
      list.shown[0]?.item.querySelector("button, summary")?.setAttribute("tabindex", 0);
    }
    const best = lists.filter((list) => list.shown.length).sort((a, b) => a.rank - b.rank)[0];
    pane.classList.toggle("searching", isSearching);
    document.getElementById("none-found").hidden = !isSearching || Boolean(best);
    document.getElementById("requests").classList.toggle("first", requestList.rank <= routeList.rank);
    rejected?.classList.toggle("left-out", !rejectedList.shown.length);
    if (isSearching && rejectedList.shown.length) rejected.open = true;
    showPanel(isSearching ? undefined : panel);
    return isSearching ? best : undefined;
  }

  function clearSearch() {
    search.value = "";
    filter();
  }

  for (const tab of tabs) tab.addEventListener("click", () => showPanel(tab.dataset.panel));
  search.addEventListener("input", () => {
    if (document.body.classList.contains("has-pick")) select({});
    filter();
    scrollToTop(pane);
  });
  search.addEventListener("keydown", ({ key }) => {
    const best = key === "Enter" && filter();
    if (best) best.pick(best.shown[0]);
  });
  for (const request of plan.requests) request.item.addEventListener("click", () => select({ request }));
  for (const route of plan.routes) {
    route.sheet.firstElementChild.addEventListener("click", (event) => {
      event.preventDefault();
      select(route.sheet.open ? {} : { route });
    });
  }
  addEventListener("beforeprint", () => lists.forEach((list) => arrange(list.entries)));
  addEventListener("afterprint", () => lists.forEach((list) => arrange(list.shown)));
  moveWithArrowKeys(pane, ".vehicle > summary");
  moveWithArrowKeys(pane, ".request > button");
  showPanel(panel);

  return ({ route, request, routes, requests, clearsSearch }) => {
    for (const each of plan.routes) {
      each.sheet.classList.toggle("lit", routes.has(each));
      each.sheet.open = each === route;
    }
    for (const each of plan.requests) {
      each.item.classList.toggle("lit", requests.has(each));
      each.item.classList.toggle("picked", each === request);
    }
    if (clearsSearch || (route ?? request)?.item.classList.contains("left-out")) clearSearch();
    if (route || request) {
      showPanel(route ? "vehicles" : "requests");
      reveal(pane, route?.sheet ?? request.item);
    }
  };
}

// Puts the entries' items in this order. Those that are in order already are not moved.
function arrange(entries) {
  const items = entries.map((entry) => entry.item);
  const wanted = new Set(items);
  const present = [...(items[0]?.parentElement.children ?? [])].filter((item) => wanted.has(item));
  if (present.some((item, index) => item !== items[index])) items[0].parentElement.append(...items);
}

// These three give an entry's fields and its context, as `searchIn` takes them.
function requestTexts(request) {
  const { id, item, origin, destination, end, routes } = request;
  const places = [origin, destination, end].flatMap((place) => [place.name, place.address, ...place.aliases]);
  const details = [...item.querySelectorAll("small > span, .phone")].flatMap((each) => each.textContent.split(/[,;·]/));
  const stops = routes.flatMap((route) => route.visits).filter(({ on, off }) => on.includes(request) || off.includes(request));
  const times = [...request.times, ...stops.map((visit) => visit.time)].flatMap((time) => [clock(time % 1440), clock24(time)]);
  return [[id, ...places, ...details, ...times], [...routes.flatMap((route) => route.names), item.textContent]];
}

function routeTexts(route) {
  return [[route.vehicle, ...route.names], []];
}

function rejectedTexts({ item }) {
  return [[item.firstElementChild.textContent], [item.textContent]];
}

// Sets up a roving tabindex: Tab stops at a list once, and the arrow keys move within it.
function moveWithArrowKeys(pane, selector) {
  const items = () => [...pane.querySelectorAll(selector)];
  const stopAt = (current) => items().forEach((item) => (item.tabIndex = item === current ? 0 : -1));
  stopAt(items()[0]);
  pane.addEventListener("focusin", ({ target }) => target.matches(selector) && stopAt(target));
  pane.addEventListener("keydown", (event) => {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (!step || !event.target.matches(selector)) return;
    event.preventDefault();
    const shown = items().filter((item) => !item.closest(".left-out"));
    shown[shown.indexOf(event.target) + step]?.focus();
  });
}
