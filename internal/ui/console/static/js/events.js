/**
 * Calls back for each event of a type that happens in an element that matches.
 * @param {string} type
 * @param {string} selector
 * @param {(element: any, event: any) => void} callback
 */
export function on(type, selector, callback) {
  document.addEventListener(type, (event) => {
    const element = event.target instanceof Element && event.target.closest(selector);
    if (element) callback(element, event);
  });
}
