import { request } from "./requests.js";
import { reveal } from "./reveal.js";

const REFRESH_MS = 4000;

/**
 * Fetches the open page again, and puts some of its parts in place of the old ones.
 * @param {string} selector picks elements that have an id
 */
export async function refresh(selector) {
  const { html } = await request(location.href);
  if (html === undefined) return false;
  const fresh = new DOMParser().parseFromString(html, "text/html");
  for (const old of document.querySelectorAll(selector)) {
    const replacement = fresh.getElementById(old.id);
    if (replacement && !replacement.isEqualNode(old)) old.replaceWith(replacement);
  }
  return true;
}

/** Shows the open page as it is after an action, and keeps the scroll position and, if it can, the focus. */
export async function showChanges() {
  const focused = document.activeElement?.id;
  for (const dialog of document.querySelectorAll("dialog")) dialog.close();
  if (!(await refresh("#sidebar, #main, #notice"))) return location.reload();
  reveal();
  (document.getElementById(focused || "main") ?? document.getElementById("main"))?.focus({ preventScroll: true });
}

// A dialog that has shown the result of an action leaves a page that is out of date, however it is closed.
document.addEventListener("close", ({ target }) => /** @type {Element} */ (target).querySelector("[data-result]") && showChanges(), true);

// Parts marked data-live follow the server, but never while somebody is working in them.
setInterval(() => {
  const busy = document.hidden || document.querySelector("dialog[open], [aria-busy=true], [data-live] :focus, [data-live] details[open]");
  if (!busy && document.querySelector("[data-live]")) refresh("#waiting-holds, [data-live]");
}, REFRESH_MS);
