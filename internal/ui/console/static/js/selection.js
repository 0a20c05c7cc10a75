import { on } from "./events.js";

on("change", "[data-selection] [type=checkbox]", (changed) => {
  const form = changed.closest("[data-selection]");
  const all = form.querySelector("[data-selects-all]");
  const matching = form.querySelector("[name=matching]");
  const boxes = [...form.querySelectorAll("[name=id]")];
  if (changed === all || (changed === matching && matching.checked)) {
    for (const box of boxes) box.checked = changed.checked;
  }
  const count = boxes.filter((box) => box.checked).length;
  all.checked = count === boxes.length;
  all.indeterminate = count > 0 && count < boxes.length;
  // Leaving one out must not leave the whole filter chosen.
  if (matching && !all.checked) matching.checked = false;
  form.querySelector("output").textContent = `${matching?.checked ? matching.dataset.count : count} selected`;
});

// The dialogs of the bulk actions are forms of their own, which are sent with what is ticked.
on("formdata", "[data-takes-selection] form", (_, { formData }) => {
  for (const box of document.querySelectorAll("[data-selection] [name]:checked")) formData.append(box.name, box.value);
});
