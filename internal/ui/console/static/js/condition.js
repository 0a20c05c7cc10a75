// The condition is a plain textarea with transparent text. A copy behind it carries the colours and the underlines.

const TOKEN = /"(?:[^"\\\n]|\\.)*"?|'(?:[^'\\\n]|\\.)*'?|`[^`]*`?|\.?\d[\d_.]*|[A-Za-z_][\w.]*|[&|!=<>]+|[^]/gu;
const KEYWORDS = /^(?:and|or|not|in|contains|matches|startsWith|endsWith|[&|!=<>]+)$/;

/** @returns {HTMLTextAreaElement} */
export const conditionInput = () => document.querySelector("#condition");

/** @param {string} token */
function kindOf(token) {
  if (/^["'`]/.test(token)) return "string";
  if (/^(?:\.?\d|true$|false$|nil$)/.test(token)) return "literal";
  return KEYWORDS.test(token) ? "operator" : "";
}

/**
 * Finds the token that a problem points at. The server counts lines and characters from 1.
 * @param {DOMStringMap} place
 * @returns {{ start: number, end: number } | undefined}
 */
export function tokenAt({ line, column }) {
  const text = conditionInput().value;
  const lines = text.split("\n").slice(0, Number(line));
  lines.push([...(lines.pop() ?? "")].slice(0, Number(column) - 1).join(""));
  const offset = lines.join("\n").length;
  const tokens = [...text.matchAll(TOKEN)].filter(([token]) => token.trim());
  const found = tokens.find((token) => token.index + token[0].length > offset) ?? tokens.at(-1);
  return found && { start: found.index, end: found.index + found[0].length };
}

/** @param {Iterable<HTMLElement>} problems each with its line, its column and the class that marks it */
export function paint(problems = []) {
  const marks = new Map([...problems].map(({ dataset }) => [tokenAt(dataset)?.start, dataset.mark]));
  const spans = [...conditionInput().value.matchAll(TOKEN)].map((token) => {
    const className = marks.get(token.index) ?? kindOf(token[0]);
    return Object.assign(document.createElement("span"), { className, textContent: token[0] });
  });
  document.getElementById("painted").replaceChildren(...spans, "\n");
  conditionInput().parentElement.classList.add("painted");
}

/**
 * Gives where a character is drawn, relative to the editor.
 * @param {number} offset
 */
export function placeOf(offset) {
  const painted = document.getElementById("painted");
  const span = [...painted.children].find((candidate) => (offset -= candidate.textContent.length) < 0) ?? painted;
  const [inner, outer] = [span.getBoundingClientRect(), painted.getBoundingClientRect()];
  return { left: inner.left - outer.left, bottom: inner.bottom - outer.top };
}

/**
 * @param {number} start
 * @param {number} end
 * @param {string} text
 */
export function replaceRange(start, end, text) {
  const input = conditionInput();
  input.focus();
  input.setSelectionRange(start, end);
  // Only execCommand leaves the change open to undo.
  if (document.execCommand("insertText", false, text)) return;
  input.setRangeText(text, start, end, "end");
  input.dispatchEvent(new Event("input", { bubbles: true }));
}
