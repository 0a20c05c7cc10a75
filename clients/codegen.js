// Has GraphQL Code Generator read the schema from the server, and write TypeScript for it.

import { generate } from "@graphql-codegen/cli";
import { headers, report, url } from "./server.js";

const config = { schema: { [url]: { headers } }, generates: { "schema.ts": { plugins: ["typescript"] } }, silent: true };
const [file] = await generate(config, false);
report(file.content);
