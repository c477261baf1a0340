// Strings become text nodes, so users' text is never read as HTML.
function element(tag, className, ...children) {
  const made = document.createElement(tag);
  made.className = className;
  made.append(...children);
  return made;
}

function button(className, onClick, ...children) {
  const made = element("button", className, ...children);
  made.addEventListener("click", onClick);
  return made;
}

function painted(made, route) {
  made.style.cssText = route.colours;
  return made;
}

function chip(route, text) {
  return painted(element("span", "chip", text), route);
}

function clock(minutes) {
  const two = (number) => String(Math.floor(number)).padStart(2, "0");
  const days = Math.floor(minutes / 1440);
  return `${two((minutes / 60) % 24)}:${two(minutes % 60)}${days ? ` (+${days})` : ""}`;
}

// Scrolls a pane, where scrollIntoView would move a phone's whole page too.
function reveal(pane, item) {
  const [outer, inner] = [pane, item].map((each) => each.getBoundingClientRect());
  const top = outer.top + parseFloat(getComputedStyle(item).scrollMarginTop);
  if (inner.top < top || inner.bottom > outer.bottom) pane.scrollTop += inner.top - top;
}
