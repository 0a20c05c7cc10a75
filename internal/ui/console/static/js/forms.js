import { confirmed } from "./dialogs.js";
import { on } from "./events.js";
import { showChanges } from "./refresh.js";
import { request } from "./requests.js";

/** @param {HTMLFormElement} form */
function clearProblem(form) {
  form.querySelector(".form-problem")?.remove();
  for (const input of form.querySelectorAll("[aria-invalid]")) input.removeAttribute("aria-invalid");
}

/**
 * Says what is wrong beside the input at fault, or else beside the button that was pressed.
 * @param {HTMLFormElement} form
 * @param {HTMLElement | null} button
 * @param {import("./requests.js").Answer} answer
 */
function showProblem(form, button, { problem, field = "" }) {
  const message = Object.assign(document.createElement("p"), { className: "form-problem", role: "alert", textContent: problem });
  const name = field.replace(/^input\.|\[\d+\]/g, "");
  const inputs = /** @type {NodeListOf<HTMLElement>} */ (form.querySelectorAll(`[name="${CSS.escape(name)}"]:not([type=hidden], button)`));
  const input = [...inputs].find((candidate) => candidate.checkVisibility());
  (input?.closest(".field, .setting") ?? button?.closest(".actions") ?? form).append(message);
  input?.setAttribute("aria-invalid", "true");
  input?.focus();
  message.scrollIntoView({ block: "nearest" });
}

/**
 * @param {string} id of the element to fill
 * @param {string} html
 */
function showPart(id, html) {
  const target = document.getElementById(id);
  target.innerHTML = html;
  target.classList.remove("stale");
  if (!(target instanceof HTMLDialogElement)) target.scrollIntoView({ block: "nearest" });
  else if (!target.open) target.showModal();
  else target.querySelector("input:not([type=hidden]), a, button")?.focus();
}

/**
 * Sends a form. Where the answer is a question, it sends the form again once that has been agreed to.
 * @param {string} address
 * @param {FormData} data
 * @returns {Promise<import("./requests.js").Answer | null>} null if the question was declined
 */
async function send(address, data) {
  const answer = await request(address, data);
  const part = new DOMParser().parseFromString(answer.html ?? "", "text/html");
  const asking = /** @type {HTMLFormElement | null} */ (part.querySelector("form[data-asks]"));
  if (!asking) return answer;
  const question = [...asking.querySelectorAll("p")].map((paragraph) => paragraph.textContent.trim()).join("\n\n");
  return (await confirmed(question, asking.dataset.asks)) ? request(address, new FormData(asking)) : null;
}

// Forms are sent from here so that a mistake keeps what was typed, and a success keeps the place on the page.
on("submit", "form[method=post]", async (form, event) => {
  event.preventDefault();
  const button = event.submitter;
  const { confirm, target } = { ...form.dataset, ...button?.dataset };
  if (form.ariaBusy === "true" || (confirm && !(await confirmed(confirm, button?.textContent.trim() || "Yes")))) return;

  clearProblem(form);
  form.ariaBusy = "true";
  button?.classList.add("working");
  const action = button?.getAttribute("formaction") ?? form.getAttribute("action");
  const answer = await send(action, new FormData(form, button));
  if (answer?.problem) showProblem(form, button, answer);
  else if (answer?.html !== undefined) showPart(target, answer.html);
  else if (answer?.location === location.pathname + location.search) await showChanges();
  else if (answer) location.assign(answer.location);
  form.ariaBusy = null;
  button?.classList.remove("working");
});

on("change", "[data-submits]", (input) => input.form.requestSubmit());

// Blank filters are left out, to keep addresses short enough to share.
document.addEventListener("formdata", ({ target, formData }) => {
  if (/** @type {HTMLFormElement} */ (target).getAttribute("method") !== "get") return;
  for (const name of new Set(formData.keys())) {
    if (formData.getAll(name).every((value) => value === "")) formData.delete(name);
  }
});
