// Finds a trip among the day's, marks those that are changed, and lets a return follow its way out.

const closing = document.getElementById("closing");
const finder = document.getElementById("find-leg");
const groups = [...closing.querySelectorAll(".group")].map((node) => ({ node, wasOpen: node.open }));
const NEVER_SET_OUT = ["no-show", "late-cancel", "cancelled"];


function findLegs() {
  const words = wordsOf(finder.value);
  for (const { node, wasOpen } of groups) {
    for (const leg of node.querySelectorAll("li")) {
      const text = folded(leg.querySelector("div").textContent);
      leg.hidden = !words.every((word) => text.includes(word));
    }
    node.hidden = !node.querySelector("li:not([hidden])");
    node.open = words.length > 0 || wasOpen || Boolean(node.querySelector(".changed"));
  }
  document.getElementById("no-leg").hidden = !words.length || groups.some(({ node }) => !node.hidden);
}

const firstShown = (select) => select.querySelector("[selected]")?.value;

function markChange(select) {
  select.closest("li").classList.toggle("changed", select.value !== firstShown(select));
}

function carryToReturn(out) {
  const before = out.dataset.last ?? firstShown(out);
  out.dataset.last = out.value;
  const back = out.name.endsWith(":outbound") && closing.elements[out.name.replace(/outbound$/, "return")];
  if (!back || back.dataset.isTyped) return; // complete.js marks what the user has set
  if (NEVER_SET_OUT.includes(out.value) && back.querySelector(`[value="${out.value}"]`)) back.value = out.value;
  else if (NEVER_SET_OUT.includes(before) && back.value === before) back.selectedIndex = 0; // the plan's
  markChange(back);
}

closing.addEventListener("change", ({ target }) => {
  if (!target.matches("select")) return;
  markChange(target);
  carryToReturn(target);
});

// Enter goes on to the next reading, where it would close the day half done.
closing.addEventListener("keydown", (event) => {
  if (event.key !== "Enter" || !event.target.matches("#find-leg, .odometers input")) return;
  event.preventDefault();
  const fields = [...closing.querySelectorAll(".odometers input, [name=reason]")].filter((each) => !each.closest("details:not([open])"));
  if (event.target !== finder) fields[fields.indexOf(event.target) + 1].focus();
});

closing.elements.as_shown.value = "yes";
finder.hidden = false;
finder.addEventListener("input", findLegs);
