// Runs a query, a mutation and a subscription with Apollo Client, about the customer whose email is the argument.

import { ApolloClient, ApolloLink, HttpLink, InMemoryCache, gql } from "@apollo/client";
import { GraphQLWsLink } from "@apollo/client/link/subscriptions";
import { createClient } from "graphql-ws";
import { firstValueFrom } from "rxjs";
import WebSocket from "ws";
import { headers, report, url } from "./server.js";

const socket = createClient({ url: url.replace("http", "ws"), webSocketImpl: WebSocket, connectionParams: headers, retryAttempts: 0 });
const client = new ApolloClient({
  cache: new InMemoryCache(),
  link: ApolloLink.split(({ operationType }) => operationType === "subscription", new GraphQLWsLink(socket), new HttpLink({ uri: url, headers })),
});

const profile = {
  query: gql`query Profile($email: String) { customer(email: $email) { id segment blocked } }`,
  variables: { email: process.argv[2] },
};
const { customer } = (await client.query(profile)).data;

/** @param {string} field A mutation that takes a customer's id. */
const decide = (field) => client.mutate({ mutation: gql(`mutation Decide($id: ID!) { ${field}(id: $id) { id blocked } }`), variables: { id: customer.id } });

await decide("blockCustomer");
const cached = client.readQuery(profile).customer;
await decide("unblockCustomer");

let heard = false;
const subscription = gql`subscription Scores { scoreChanged { customer { email } scoreChange { cause } } }`;
const event = firstValueFrom(client.subscribe({ query: subscription })).finally(() => (heard = true));
// The protocol does not say when a subscription has begun, so the score keeps moving until a change is heard.
for (let tries = 0; !heard; tries++) {
  if (tries === 500) throw new Error("the subscription gave no event");
  await decide("allowlistCustomer");
  await decide("removeFromAllowlist");
}

const { data, error } = await event;
if (error) throw error;
report({
  queried: { segment: customer.segment, blocked: customer.blocked },
  blockedInCache: cached.blocked,
  heard: { email: data.scoreChanged.customer.email, cause: data.scoreChanged.scoreChange.cause },
});
await socket.dispose();
