/**
 * What the server made of a request: a page to go to, a problem with one field or the whole form, or some HTML.
 * @typedef {{ location?: string, problem?: string, field?: string, html?: string }} Answer
 */

/**
 * @param {string} address
 * @param {FormData} [data] sent with POST
 * @returns {Promise<Answer>}
 */
export async function request(address, data) {
  try {
    const response = await fetch(address, { method: data ? "POST" : "GET", body: data, headers: { "Console-Script": "1" } });
    const [location, field] = ["Console-Location", "Console-Problem"].map((name) => response.headers.get(name));
    if (location) return { location };
    if (field) return { field, problem: await response.text() };
    if (!response.ok) return { problem: `The server answered ${response.status}. Reload the page and try again.` };
    return { html: await response.text() };
  } catch {
    return { problem: "Goodfaith cannot be reached. Check your connection and try again." };
  }
}
