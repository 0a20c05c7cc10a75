/** Scrolls sideways to the open tab and to the account that a graph is about, which a phone may not have room for. */
export function reveal() {
  for (const element of document.querySelectorAll(".tabs [aria-current], .network .origin")) {
    const scroller = element.closest(".tabs, .scroller");
    const [inner, outer] = [element.getBoundingClientRect(), scroller.getBoundingClientRect()];
    scroller.scrollLeft += inner.left + inner.width / 2 - (outer.left + outer.width / 2);
  }
}

reveal();
