// Uploads files as soon as they are chosen, and keeps the preview in step with its choices.

for (const form of document.querySelectorAll("form.upload")) {
  const [field, problem] = [form.elements.files, form.querySelector(".error")];
  form.classList.add("ready");
  for (const type of ["dragenter", "dragleave", "drop"]) {
    field.addEventListener(type, () => form.classList.toggle("over", type === "dragenter"));
  }
  field.addEventListener("click", () => (field.value = "")); // so that the same file can be chosen again
  field.addEventListener("change", () => {
    const bytes = [...field.files].reduce((sum, file) => sum + file.size, 0);
    const isTooLarge = bytes > form.dataset.megabytes * 1e6 || field.files.length > 20;
    problem.textContent = isTooLarge ? form.dataset.tooLarge : "";
    if (isTooLarge || !field.files.length) return;
    form.querySelector(".button").classList.add("pressed");
    form.requestSubmit();
  });
}

document.querySelector("[data-without-script]")?.remove();
document.querySelector("[data-choices]")?.addEventListener("change", ({ target }) => {
  // What is imported must be what the fields say. A date changes with each key, so it waits.
  document.querySelector("[data-import]")?.setAttribute("hidden", "");
  if (target.type === "checkbox") target.form.requestSubmit();
});
