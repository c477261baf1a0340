// An absence is of a vehicle or of a driver, and has an end or none: choosing one empties the other.

const EXCLUDES = { vehicle: ["driver"], driver: ["vehicle"], no_end: ["last_date", "until"], last_date: ["no_end"], until: ["no_end"] };

document.getElementById("outage").addEventListener("change", ({ target }) => {
  if (!(target.type === "checkbox" ? target.checked : target.value)) return;
  for (const name of EXCLUDES[target.name] ?? []) {
    const other = target.form.elements[name];
    if (other.type === "checkbox") other.checked = false;
    else other.value = "";
  }
});
