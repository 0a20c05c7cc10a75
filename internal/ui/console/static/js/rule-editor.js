import { fitActionsToTrigger } from "./actions.js";
import { complete } from "./completion.js";
import { conditionInput, paint, replaceRange, tokenAt } from "./condition.js";
import { on } from "./events.js";
import { request } from "./requests.js";

const PAUSE_IN_TYPING_MS = 300;

let timer = 0;

/**
 * Fills an element with the server's answer about the trigger and the condition, unless they have changed meanwhile.
 * @param {string} id
 * @param {string} address
 * @param {string[]} names of the inputs that the answer depends on
 */
async function fill(id, address, names) {
  const { form } = conditionInput();
  const sent = new FormData(form);
  const { html, problem } = await request(address, sent);
  const now = new FormData(form);
  if (names.some((name) => sent.get(name) !== now.get(name))) return false;
  if (html !== undefined) document.getElementById(id).innerHTML = html;
  else document.getElementById(id).textContent = problem ?? "You are signed out. Sign in again in another tab, to keep this rule.";
  return true;
}

async function check() {
  if (await fill("problems", "/rules/check", ["trigger", "condition"])) paint(document.querySelectorAll(".condition-problem"));
}

on("input", "#condition", (input, event) => {
  paint();
  if (event.inputType?.match(/^(insertText|insertComposition|deleteContent)/)) complete();
  // Old corrections would now land in the wrong place.
  for (const stale of document.querySelectorAll("[data-corrects], #rule .form-problem")) stale.remove();
  input.removeAttribute("aria-invalid");
  clearTimeout(timer);
  timer = setTimeout(check, PAUSE_IN_TYPING_MS);
});

on("change", "#trigger", () => {
  fitActionsToTrigger();
  fill("rule-fields", "/rules/fields", ["trigger"]);
  if (conditionInput().value) check();
});

on("click", "[data-field]", (field) => replaceRange(conditionInput().selectionStart, conditionInput().selectionEnd, field.dataset.field));

on("click", "[data-corrects]", (button) => {
  const { start, end } = tokenAt(button.closest(".condition-problem").dataset);
  replaceRange(start, end, button.dataset.corrects);
});

on("input", '#condition, #trigger, [name^="cooldown"], [name="schedule"]', () => document.getElementById("trial").classList.add("stale"));

on("keydown", "#subject", (_, event) => {
  if (event.key !== "Enter") return;
  event.preventDefault(); // it would press the form's first button, which is the backtest
  document.getElementById("test").click();
});

if (conditionInput()) {
  fitActionsToTrigger();
  paint();
  if (conditionInput().value) check();
}
