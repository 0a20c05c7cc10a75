// The Goodfaith under test, and how a script hands its findings back.

export const url = `${process.env.GOODFAITH_URL}/graphql`;
export const headers = { Authorization: `Bearer ${process.env.GOODFAITH_KEY}` };

/** @param {unknown} findings */
export function report(findings) {
  console.log(JSON.stringify(findings));
}
