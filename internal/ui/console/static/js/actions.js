import { on } from "./events.js";

/**
 * @param {HTMLInputElement} input
 * @param {string} label blank if the action has no use for the input
 */
function relabel(input, label) {
  Object.assign(input, { hidden: !label, placeholder: label, ariaLabel: label });
}

on("change", '[name="action.kind"]', (kind) => {
  const { text, entries, format } = kind.selectedOptions[0].dataset;
  const input = (/** @type {string} */ name) => kind.closest("[data-row]").querySelector(`[name="action.${name}"]`);
  relabel(input("text"), text);
  relabel(input("list"), entries);
  const endpoint = input("endpoint");
  endpoint.hidden = !format;
  for (const option of endpoint.options) option.hidden = option.value !== "" && option.dataset.format !== format;
  if (endpoint.selectedOptions[0].hidden) endpoint.value = "";
});

/** Offers only the actions that the trigger has. A row that is still blank moves to one of them. */
export function fitActionsToTrigger() {
  const trigger = /** @type {HTMLSelectElement | null} */ (document.getElementById("trigger"));
  if (!trigger) return;
  const atCheckout = trigger.value === "CHECKOUT";
  const newRow = /** @type {HTMLTemplateElement} */ (document.getElementById("new-action")).content;
  for (const root of [document, newRow]) {
    for (const kind of /** @type {NodeListOf<HTMLSelectElement>} */ (root.querySelectorAll('[name="action.kind"]'))) {
      const unfit = atCheckout ? "later" : "checkout";
      for (const option of kind.options) option.hidden = option.dataset.occasion === unfit;
      const isBlank = [...kind.closest("[data-row]").querySelectorAll("input")].every((input) => !input.value);
      if (!kind.selectedOptions[0].hidden || !isBlank) continue;
      // The attribute, since that is what a copy of the template keeps.
      for (const option of kind.options) option.defaultSelected = option.value === (atCheckout ? "REFUSE" : "FLAG");
      kind.value = atCheckout ? "REFUSE" : "FLAG";
      kind.dispatchEvent(new Event("change", { bubbles: true }));
    }
  }
}
