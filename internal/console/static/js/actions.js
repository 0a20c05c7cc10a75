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
