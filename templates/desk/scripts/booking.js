// Asks whether the trip in the form fits, as it is typed. A click or Alt and a digit takes an offer.

const bookingForm = document.getElementById("booking");
const fitPanel = document.getElementById("fit");
const UNRELATED_TO_FIT = ["key", "names", "phone", "requester", "purpose", "notes", "department", "email"];
let [fitTimer, askedAbout, isAsking] = [0, null, false];

function tripInForm() {
  const fields = new URLSearchParams(new FormData(bookingForm));
  UNRELATED_TO_FIT.forEach((name) => fields.delete(name));
  return fields;
}

// One question at a time, and then again if the form has changed meanwhile.
async function askAboutFit() {
  const body = tripInForm();
  if (isAsking) return;
  if (String(body) === askedAbout) return fitPanel.removeAttribute("aria-busy");
  [isAsking, askedAbout] = [true, String(body)];
  const html = await ask(fitPanel.dataset.from, { method: "POST", body }).then((reply) => reply.text()).catch(() => null);
  isAsking = false;
  if (String(tripInForm()) !== askedAbout) return askAboutFit();
  fitPanel.removeAttribute("aria-busy");
  if (html !== null) return (fitPanel.innerHTML = html);
  askedAbout = null;
  fitPanel.replaceChildren(element("p", "failure", document.body.dataset.offline));
}

function takeOffer(offer) {
  for (const [name, text] of Object.entries(JSON.parse(offer.dataset.fill))) {
    const field = bookingForm.elements[name];
    field[field.type === "checkbox" ? "checked" : "value"] = text;
  }
  bookingForm.elements.depart.focus();
  askAboutFit();
}

bookingForm.addEventListener("input", ({ target }) => {
  if (UNRELATED_TO_FIT.includes(target.name)) return;
  fitPanel.setAttribute("aria-busy", "true");
  clearTimeout(fitTimer);
  if (!target.dataset.suggest) fitTimer = setTimeout(askAboutFit, 150); // half a name is no place
});
bookingForm.addEventListener("change", askAboutFit);
fitPanel.addEventListener("click", ({ target }) => target.closest(".offer") && takeOffer(target.closest(".offer")));
document.addEventListener("keydown", (event) => {
  const offer = event.altKey && [...fitPanel.querySelectorAll(".offer")].find((each) => `Digit${each.querySelector("kbd").textContent.at(-1)}` === event.code);
  if (!offer) return;
  event.preventDefault();
  takeOffer(offer);
});
askAboutFit();
