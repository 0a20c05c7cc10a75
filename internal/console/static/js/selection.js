import { on } from "./events.js";

on("change", "[data-selection] [type=checkbox]", (changed) => {
  const form = changed.closest("[data-selection]");
  const all = form.querySelector("[data-selects-all]");
  const boxes = [...form.querySelectorAll("[name=id]")];
  if (changed === all) for (const box of boxes) box.checked = all.checked;
  const count = boxes.filter((box) => box.checked).length;
  all.checked = count === boxes.length;
  all.indeterminate = count > 0 && count < boxes.length;
  form.querySelector("output").textContent = `${count} selected`;
});

// The dialogs of the bulk actions are forms of their own, which are sent with the ids that are ticked.
on("formdata", "[data-takes-selection] form", (_, { formData }) => {
  for (const box of document.querySelectorAll("[data-selection] [name=id]:checked")) formData.append("id", box.value);
});
