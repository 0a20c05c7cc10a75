// Solves Goodfaith's proof of work when a checkout is answered with one, and sends the same request again. The
// shopper sees only that the payment takes a moment longer.

/** @typedef {{algorithm: string, challenge: string, maxNumber: number, salt: string, signature: string}} Challenge */

(() => {
  'use strict';

  const CAN_CHALLENGE = 'Goodfaith-Can-Challenge';
  const SOLUTION = 'Goodfaith-Solution';
  const HASHES_AT_ONCE = 500;

  /**
   * @param {Challenge} task
   * @returns {Promise<string>} the solution, as Goodfaith takes it
   */
  async function solve(task) {
    const encoder = new TextEncoder();
    const wanted = (task.challenge.match(/../g) ?? []).map((pair) => parseInt(pair, 16));
    for (let first = 0; first <= task.maxNumber; first += HASHES_AT_ONCE) {
      const hashes = await Promise.all(
        Array.from({ length: HASHES_AT_ONCE }, (_, i) =>
          crypto.subtle.digest('SHA-256', encoder.encode(task.salt + (first + i))),
        ),
      );
      const found = hashes.findIndex((hash) => new Uint8Array(hash).every((byte, i) => byte === wanted[i]));
      if (found >= 0) {
        const { algorithm, challenge, salt, signature } = task;
        return btoa(JSON.stringify({ algorithm, challenge, salt, signature, number: first + found }));
      }
    }
    throw new Error('The challenge has no solution.');
  }

  /**
   * The classic form. Its failure has the challenge in a header.
   * @param {JQueryStatic} jQuery
   */
  function guardClassicForm(jQuery) {
    jQuery.ajaxPrefilter((options, original) => {
      const finish = options.success;
      const placesOrder = /[?&]wc-ajax=checkout(&|$)/.test(options.url ?? '');
      if (!placesOrder || typeof finish !== 'function' || options.headers?.[SOLUTION]) {
        return;
      }
      options.headers = { ...options.headers, [CAN_CHALLENGE]: '1' };
      options.success = function (result, status, request) {
        const challenge = request.getResponseHeader('Goodfaith-Challenge');
        if (!challenge) {
          finish.call(this, result, status, request);
          return;
        }
        solve(JSON.parse(challenge)).then(
          (solution) => jQuery.ajax({ ...original, headers: { ...options.headers, [SOLUTION]: solution } }),
          () => finish.call(this, result, status, request),
        );
      };
    });
  }

  /**
   * A classic form that was sent without AJAX comes back as a page with the challenge. The shopper sends it again.
   * @param {Challenge} task
   */
  async function addSolutionToForm(task) {
    const field = document.createElement('input');
    field.type = 'hidden';
    field.name = 'goodfaith_solution';
    field.value = await solve(task);
    document.querySelector('form.checkout')?.append(field);
  }

  /**
   * @param {unknown} failure what apiFetch threw: the response, or its body
   * @returns {Promise<{code?: string, data?: {challenge?: Challenge}}>}
   */
  async function bodyOf(failure) {
    const body = failure instanceof Response ? await failure.clone().json().catch(() => null) : failure;
    return body ?? {};
  }

  /**
   * A refusal may have taken payment methods away.
   * @param {Parameters<ApiFetchMiddleware>[1]} request
   */
  function refreshCart(request) {
    // With no query, the answer would be the cart that came with the page.
    request({ path: `/wc/store/v1/cart?at=${Date.now()}` }).then(
      (cart) => window.wp?.data?.dispatch('wc/store/cart')?.receiveCartContents(cart),
      () => undefined,
    );
  }

  /** @type {ApiFetchMiddleware} */
  async function guardStoreApi(options, next) {
    const placesOrder = /^\/wc\/store\/v1\/checkout(\/\d+)?(\?|$)/.test(options.path ?? '');
    if (!placesOrder || options.method !== 'POST') {
      return next(options);
    }
    const headers = { ...options.headers, [CAN_CHALLENGE]: '1' };
    try {
      return await next({ ...options, headers });
    } catch (failure) {
      const { code, data } = await bodyOf(failure);
      if (code === 'checkout_refused') {
        refreshCart(next);
      }
      if (!data?.challenge) {
        throw failure;
      }
      const solution = await solve(data.challenge).catch(() => Promise.reject(failure));
      return next({ ...options, headers: { ...headers, [SOLUTION]: solution } });
    }
  }

  function start() {
    if (window.jQuery) {
      guardClassicForm(window.jQuery);
    }
    window.wp?.apiFetch?.use(guardStoreApi);
    if (window.goodfaithChallenge) {
      addSolutionToForm(window.goodfaithChallenge);
    }
  }

  // A page on plain HTTP has no hashes, and so does not offer to be challenged.
  if (!window.crypto?.subtle) {
    return;
  }
  if (document.readyState === 'loading') {
    document.addEventListener('DOMContentLoaded', start);
  } else {
    start();
  }
})();
