// Runs the server audit of the GraphQL over HTTP specification.

import { auditServer } from "graphql-http";
import { headers, report, url } from "./server.js";

/** @type {typeof fetch} */
const fetchFn = (input, init) => fetch(input, { ...init, headers: { ...init?.headers, ...headers } });

const results = await auditServer({ url, fetchFn });
report(results.map(({ name, status, reason }) => ({ name, status, reason })));
