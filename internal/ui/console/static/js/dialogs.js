import { on } from "./events.js";

/** @param {string} id */
const dialog = (id) => /** @type {HTMLDialogElement} */ (document.getElementById(id));

/**
 * Asks before something that cannot be undone.
 * @param {string} question
 * @param {string} verb labels the button that agrees
 * @returns {Promise<boolean>}
 */
export function confirmed(question, verb) {
  const box = dialog("confirm");
  box.querySelector("p").textContent = question;
  box.querySelector("[value=yes]").textContent = verb;
  box.returnValue = "";
  box.showModal();
  return new Promise((resolve) => box.addEventListener("close", () => resolve(box.returnValue === "yes"), { once: true }));
}

// One dialog can serve a whole list: the opener says where its form goes, and what it is about.
on("click", "[data-opens]", (opener, event) => {
  event.preventDefault();
  const { opens, action, subject, effect } = opener.dataset;
  if (action) {
    const form = dialog(opens).querySelector("form");
    form.setAttribute("action", action);
    form.reset();
    form.querySelector(".form-problem")?.remove();
  }
  if (subject) dialog(opens).querySelector("[data-shows-subject]").textContent = subject;
  if (effect) dialog(opens).querySelector("[data-shows-effect]").textContent = effect;
  dialog(opens).showModal();
});

on("click", "[data-closes]", (button) => button.closest("dialog")?.close());

on("click", "[data-copies]", async (button) => {
  const input = /** @type {HTMLInputElement} */ (document.getElementById(button.dataset.copies));
  input.select();
  try {
    await navigator.clipboard.writeText(input.value);
    button.textContent = "Copied";
  } catch {
    button.textContent = "Press Ctrl+C"; // there is no clipboard on plain HTTP
  }
});
