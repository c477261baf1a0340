// Completes a field with `data-suggest`, as a combobox. The arrows pick, and Tab or Enter takes.
// A suggestion has a `value`, any `detail`, and any values to `fill` the form's untouched fields with.

function makeCombobox(input) {
  const list = Object.assign(element("ul", "suggestions"), { id: `${input.id}-suggestions`, hidden: true });
  let [found, picked, pending] = [[], -1, null];
  list.setAttribute("role", "listbox");
  list.setAttribute("aria-label", document.body.dataset.suggestions);
  const roles = { role: "combobox", "aria-autocomplete": "list", "aria-controls": list.id, "aria-expanded": "false" };
  for (const [name, value] of Object.entries(roles)) input.setAttribute(name, value);
  input.after(list);

  function show(suggestions) {
    found = suggestions;
    list.replaceChildren(...found.map(option));
    list.hidden = !found.length;
    input.setAttribute("aria-expanded", String(!list.hidden));
    pick(found.length && "picksFirst" in input.dataset ? 0 : -1);
  }

  function option(suggestion, index) {
    const item = element("li", "", suggestion.value, element("small", "", suggestion.detail ?? ""));
    item.id = `${list.id}-${index}`;
    item.setAttribute("role", "option");
    item.addEventListener("mousedown", (event) => event.preventDefault()); // which would close the list
    item.addEventListener("click", () => take(suggestion));
    return item;
  }

  function pick(index) {
    picked = index;
    [...list.children].forEach((item, at) => item.setAttribute("aria-selected", String(at === picked)));
    if (picked < 0) input.removeAttribute("aria-activedescendant");
    else input.setAttribute("aria-activedescendant", list.children[picked].id);
  }

  function take({ value, fill = {} }) {
    input.value = value;
    for (const [name, text] of Object.entries(fill)) {
      const field = input.form.elements[name];
      if (field && !field.dataset.isTyped && (!field.value || name === "origin")) {
        field.value = text;
        field.closest("details")?.setAttribute("open", "");
      }
    }
    show([]);
    input.dispatchEvent(new Event("change", { bubbles: true }));
  }

  async function suggest() {
    const [text, address] = [input.value.trim(), new URL(input.dataset.suggest, location)];
    address.searchParams.set("text", text);
    const suggestions = text ? await ask(address).then((reply) => reply.json()).catch(() => []) : [];
    if (input.value.trim() !== text) return;
    pending = null;
    if (document.activeElement === input) show(suggestions);
    // A quick typist has moved on before the answer came.
    else if (input.dataset.wasTabbed && "picksFirst" in input.dataset && suggestions.length) take(suggestions[0]);
  }

  input.addEventListener("input", () => {
    delete input.dataset.wasTabbed;
    pending = suggest();
  });
  input.addEventListener("blur", () => show([]));
  input.addEventListener("keydown", (event) => {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (pending && (event.key === "Tab" || event.key === "Enter")) {
      if (event.key === "Tab") input.dataset.wasTabbed = "yes";
      else event.preventDefault();
    } else if (list.hidden) {
      return;
    } else if (step) {
      event.preventDefault();
      pick(picked < 0 && step < 0 ? found.length - 1 : (picked + step + found.length) % found.length);
    } else if (event.key === "Escape") {
      show([]);
    } else if ((event.key === "Enter" || event.key === "Tab") && picked >= 0) {
      if (event.key === "Enter") event.preventDefault();
      take(found[picked]);
    }
  });
}

document.querySelectorAll("input[data-suggest]").forEach(makeCombobox);
document.addEventListener("input", ({ target }) => (target.dataset.isTyped = "yes"));
