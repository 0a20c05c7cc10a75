// Subscribes with graphql-sse, and then allowlists the customer whose id is the argument.

import { createClient } from "graphql-sse";
import { headers, report, url } from "./server.js";

const client = createClient({ url, headers, retryAttempts: 0 });
const allowlist = { query: "mutation($id: ID!) { allowlistCustomer(id: $id) { score } }", variables: { id: process.argv[2] } };
const subscription = { query: "subscription { scoreChanged { customer { email } scoreChange { score cause } } }" };

let mutation;
for await (const event of client.iterate(subscription, { connected: () => (mutation = client.iterate(allowlist).next()) })) {
  report({ mutation: (await mutation).value, event });
  break;
}
client.dispose();
