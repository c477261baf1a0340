// Helpers that build and scroll the page's elements.

// Returns a new element. Strings become text nodes, so users' text is never read as HTML.
function element(tag, className, ...children) {
  const node = document.createElement(tag);
  node.className = className;
  node.append(...children);
  return node;
}

function button(className, onClick, ...children) {
  const node = element("button", className, ...children);
  node.addEventListener("click", onClick);
  return node;
}

function withRouteColours(node, route) {
  node.style.cssText = route.colours;
  return node;
}

// Returns a small badge in a route's colours.
function chip(route, text) {
  return withRouteColours(element("span", "chip", text), route);
}

const twoDigits = (number) => String(number).padStart(2, "0");
const hourOf = (minutes) => Math.floor(minutes / 60) % 24;
const HAS_AM_AND_PM = document.body.dataset.clock === "12-hour";

function clock24(minutes) {
  return `${twoDigits(hourOf(minutes))}:${twoDigits(minutes % 60)}`;
}

// Returns minutes after midnight on the office's clock: "09:30", or "1:30 AM (+1)" on the next day.
function clock(minutes) {
  const [days, hour] = [Math.floor(minutes / 1440), hourOf(minutes)];
  const time = HAS_AM_AND_PM ? `${hour % 12 || 12}:${twoDigits(minutes % 60)} ${hour < 12 ? "AM" : "PM"}` : clock24(minutes);
  return days ? `${time} (+${days})` : time;
}

// Returns how far down an item is from where it should be, or 0 if all of it shows between two heights.
function offsetFromView(item, top, bottom) {
  const box = item.getBoundingClientRect();
  const first = top + parseFloat(getComputedStyle(item).scrollMarginTop);
  return box.top < first || box.bottom > bottom ? box.top - first : 0;
}

// Scrolls a pane until an item shows, from its top. scrollIntoView would move the whole page too.
function scrollWithin(pane, item) {
  const { top, bottom } = pane.getBoundingClientRect();
  pane.scrollTop += offsetFromView(item, top, bottom);
}

// On a phone a pane has no scroll bar of its own, and these two scroll the page.
function reveal(pane, item) {
  if (getComputedStyle(pane).overflowY === "visible") scrollBy(0, offsetFromView(item, 0, innerHeight));
  else scrollWithin(pane, item);
}

function scrollToTop(pane) {
  pane.scrollTop = 0;
  scrollBy(0, Math.min(0, pane.getBoundingClientRect().top));
}
