import { on } from "./events.js";

/** @param {any} input */
function differs(input) {
  if (input.type === "checkbox") return input.checked !== input.defaultChecked;
  if (input instanceof HTMLSelectElement) return [...input.options].some((option) => option.selected !== option.defaultSelected);
  return input.value !== input.defaultValue;
}

/** @param {HTMLElement} setting */
function isEdited(setting) {
  const rows = /** @type {HTMLElement | null} */ (setting.querySelector("[data-rows]"));
  const resized = rows !== null && rows.children.length !== Number(rows.dataset.rows);
  return "proposed" in setting.dataset || resized || [...setting.querySelectorAll("input, textarea, select")].some(differs);
}

on("input", "[data-counts-edits]", (form) => {
  for (const setting of form.querySelectorAll(".setting")) setting.classList.toggle("edited", isEdited(setting));
  const count = form.querySelectorAll(".edited").length;
  form.querySelector("output").textContent = count ? `${count} edited, not saved` : "No edits yet";
});
