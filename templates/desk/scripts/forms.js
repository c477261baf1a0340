// Sends forms once, shows their outcome in place or in the dialog, and handles the shortcuts.

const dialog = document.getElementById("dialog");

// Fetches a part of a page.
function ask(address, options = {}) {
  return fetch(address, { ...options, headers: { "X-Requested-With": "fetch" } });
}

function newKey() {
  return crypto.getRandomValues(new Uint32Array(4)).join("-");
}

function showDialog(html) {
  const content = document.getElementById("dialog-content");
  content.innerHTML = html; // the desk's own, in which users' text is escaped
  if (!dialog.open) dialog.showModal();
  (content.querySelector("[autofocus]") ?? dialog.querySelector(".close")).focus();
}

function warn(text) {
  const line = element("p", "failure", text);
  line.setAttribute("role", "alert");
  const within = dialog.open ? document.getElementById("dialog-content") : document.getElementById("flashes");
  within.querySelector(":scope > .failure")?.remove();
  within.append(line);
  line.scrollIntoView({ block: "nearest" });
}

// Shows the reply to a request: the dialog that it gives, or the page that it leads to.
async function follow(address, options) {
  try {
    const reply = await ask(address, options);
    if (reply.status !== 204) return showDialog(await reply.text());
    dialog.close();
    const [next, live] = [reply.headers.get("Location"), document.querySelector("[data-follows]")];
    if (live?.dataset.page === next) await refresh({ isAfterChange: true });
    else location.assign(next);
  } catch {
    warn(document.body.dataset.offline);
  }
}

function setBusy(form, button) {
  form.setAttribute("aria-busy", "true");
  button?.classList.add("pressed");
}

function setIdle(form) {
  form.removeAttribute("aria-busy");
  form.querySelector(".pressed")?.classList.remove("pressed");
}

// A form is sent only once the desk has answered, or an error page would take what was typed.
async function leaveIfHeard(form, event) {
  if (form.dataset.isHeard) return setTimeout(setIdle, 20000, form); // the page may stay, as for a download
  event.preventDefault();
  const reply = await ask("/account", { method: "HEAD" }).catch(() => null);
  await new Promise((resolve) => setTimeout(resolve)); // a form cannot be sent within its own event
  setIdle(form);
  if (reply?.status === 401) return follow("/account"); // which says how to sign in again
  if (!reply?.ok) return warn(document.body.dataset.offline);
  form.dataset.isHeard = "yes";
  form.requestSubmit(event.submitter);
  delete form.dataset.isHeard;
}

document.addEventListener("submit", async (event) => {
  const form = event.target;
  if (event.defaultPrevented || form.getAttribute("method") !== "post") return;
  if (form.hasAttribute("aria-busy") || (form.dataset.confirm && !form.dataset.isHeard && !confirm(form.dataset.confirm))) return event.preventDefault();
  if (form.elements.key) form.elements.key.value ||= newKey();
  setBusy(form, event.submitter);
  if (!("inPlace" in form.dataset)) return leaveIfHeard(form, event);
  event.preventDefault();
  const body = new URLSearchParams(new FormData(form, event.submitter));
  await follow(event.submitter?.getAttribute("formaction") ?? form.getAttribute("action"), { method: "POST", body });
  setIdle(form);
  if (form.elements.key && !document.querySelector(":is(#flashes, #dialog-content) > .failure")) form.elements.key.value = "";
});

addEventListener("pageshow", () => document.querySelectorAll("form[aria-busy]").forEach(setIdle));

document.addEventListener("click", (event) => {
  const opener = event.target.closest("a[data-dialog]");
  if (opener && !event.ctrlKey && !event.metaKey) {
    event.preventDefault();
    follow(opener.href);
  }
  if (event.target.closest("[data-close]") && dialog.open) {
    event.preventDefault();
    dialog.close();
  }
  event.target.closest("[data-dismiss]")?.parentElement.remove();
  if (event.target.matches(".secret")) event.target.select();
});

document.addEventListener("keydown", (event) => {
  if (event.ctrlKey || event.metaKey || event.altKey || dialog.open || event.target.closest("input, select, textarea")) return;
  const target = [...document.querySelectorAll("[data-shortcut]")].find((each) => each.dataset.shortcut === event.key?.toLowerCase());
  if (!target) return;
  event.preventDefault();
  if (target.matches("input")) target.focus();
  else target.click();
});

// A form that has come back with a mistake starts at it.
const mistake = document.querySelector("[aria-invalid]");
mistake?.closest("details")?.setAttribute("open", "");
mistake?.focus();
