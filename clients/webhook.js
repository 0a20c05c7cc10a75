// Verifies a delivery with standardwebhooks. The arguments are its headers as JSON, its body, and the secrets to try.

import { Webhook, WebhookVerificationError } from "standardwebhooks";
import { report } from "./server.js";

const [headers, body, ...secrets] = process.argv.slice(2);

/**
 * @param {string} secret
 * @returns {string} The delivery's type, or why it was refused.
 */
function verify(secret) {
  try {
    return new Webhook(secret).verify(body, JSON.parse(headers)).type;
  } catch (error) {
    if (error instanceof WebhookVerificationError) return error.message;
    throw error;
  }
}

report(secrets.map(verify));
