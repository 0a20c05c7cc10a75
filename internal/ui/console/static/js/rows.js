import { on } from "./events.js";

// A list in a form: [data-rows] holds the rows, and a button adds a copy of the template that it names.
on("click", "[data-adds]", (button) => {
  const rows = button.closest("[data-list]").querySelector("[data-rows]");
  const template = /** @type {HTMLTemplateElement} */ (document.getElementById(button.dataset.adds));
  rows.append(template.content.cloneNode(true));
  rows.lastElementChild.querySelector("input:not([type=hidden]), select, textarea")?.focus();
  rows.dispatchEvent(new Event("input", { bubbles: true }));
});

on("click", "[data-removes]", (button) => {
  const rows = button.closest("[data-rows]");
  button.closest("[data-row]").remove();
  rows.closest("[data-list]").querySelector("[data-adds]").focus();
  rows.dispatchEvent(new Event("input", { bubbles: true }));
});

on("click", "[data-raises]", (button) => {
  const row = button.closest("[data-row]");
  row.previousElementSibling?.before(row);
  button.focus();
  row.dispatchEvent(new Event("input", { bubbles: true }));
});
