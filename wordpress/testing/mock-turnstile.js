// Stands in for Cloudflare's widget, which puts a new token into the form each time that it is drawn.

window.turnstile = {
  /**
   * @param {Element} box
   * @param {{callback?: (token: string) => void}} [options]
   */
  render(box, options) {
    const token = crypto.randomUUID();
    box.innerHTML = `<input type="hidden" name="cf-turnstile-response" value="${token}">`;
    // The real widget answers later too.
    setTimeout(() => options?.callback?.(token));
  },
  /** @param {Element} box */
  reset: (box) => window.turnstile.render(box),
  remove: () => undefined,
};
