import { conditionInput, placeOf, replaceRange } from "./condition.js";
import { on } from "./events.js";

/** @typedef {{ text: string, note: string }} Choice */

const MOST_CHOICES = 8;

/** @type {{ start: number, end: number, choices: Choice[], active: number } | undefined} */
let offer;

/** The list of fields beside the editor is the source, so the two always agree. */
const fields = () => [.../** @type {NodeListOf<HTMLElement>} */ (document.querySelectorAll("[data-field]"))].map((field) => field.dataset);

/**
 * In a string, offers the values of the field that it is compared with; elsewhere, the fields.
 * @param {string} before the text up to the caret
 * @param {string} after
 */
function choicesAt(before, after) {
  const inString = before.split('"').length % 2 === 0;
  const typed = before.match(inString ? /[^"]*$/ : /[\w.]*$/)[0];
  const rest = after.match(inString ? /^\w*"?/ : /^[\w.]*/)[0];
  let choices = fields().map(({ field, type }) => ({ text: field, note: type }));
  if (inString) {
    const named = before.match(/([\w.]+)\s*(?:[=!]=|in\s*\[[^\]]*)\s*"[^"]*$/)?.[1];
    const known = fields().filter(({ field, type }) => (named ? field === named : /list|\[/.test(type)));
    choices = known.flatMap(({ field, values }) => (values ? values.split(" ") : []).map((value) => ({ text: `${value}"`, note: field })));
  } else if (!/^[A-Za-z]/.test(typed) || /^(?:in|or|and|not)$/.test(typed) || choices.some(({ text }) => text === typed + rest)) {
    choices = [];
  }
  const rank = (/** @type {Choice} */ { text }) => text.toLowerCase().indexOf(typed.toLowerCase());
  choices = choices.filter((choice) => rank(choice) >= 0).sort((a, b) => rank(a) - rank(b));
  return { start: before.length - typed.length, end: before.length + rest.length, choices: choices.slice(0, MOST_CHOICES), active: 0 };
}

/** @param {typeof offer} next */
function show(next) {
  offer = next?.choices.length ? next : undefined;
  const list = document.getElementById("completions");
  list.hidden = !offer;
  if (!offer) return conditionInput().removeAttribute("aria-activedescendant");

  list.replaceChildren(...offer.choices.map(({ text, note }, i) => {
    const item = Object.assign(document.createElement("li"), { id: `completion-${i}`, role: "option", ariaSelected: String(i === offer.active) });
    item.append(text.replace(/"$/, ""), Object.assign(document.createElement("small"), { textContent: note }));
    return item;
  }));
  conditionInput().setAttribute("aria-activedescendant", `completion-${offer.active}`);
  const { left, bottom } = placeOf(Math.min(offer.start, conditionInput().value.length - 1));
  list.style.left = `${Math.max(0, Math.min(left, list.parentElement.clientWidth - list.offsetWidth))}px`;
  list.style.top = `${bottom + 4}px`;
}

/** @param {number} index */
function accept(index) {
  replaceRange(offer.start, offer.end, offer.choices[index].text);
  show(undefined);
}

/** Offers what could follow the caret. */
export function complete() {
  const { value, selectionStart } = conditionInput();
  show(choicesAt(value.slice(0, selectionStart), value.slice(selectionStart)));
}

on("keydown", "#condition", (_, event) => {
  if (!offer) return;
  const step = { ArrowDown: 1, ArrowUp: offer.choices.length - 1 }[event.key];
  if (step !== undefined) show({ ...offer, active: (offer.active + step) % offer.choices.length });
  else if (event.key === "Enter" || (event.key === "Tab" && !event.shiftKey)) accept(offer.active);
  else return show(undefined);
  event.preventDefault();
});

on("mousedown", "#completions li", (item, event) => {
  event.preventDefault(); // keeps the focus in the editor
  accept([...item.parentElement.children].indexOf(item));
});

for (const type of ["focusout", "click"]) on(type, "#condition", () => show(undefined));
