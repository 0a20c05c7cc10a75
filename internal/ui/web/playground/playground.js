import { examples } from "./examples.js";
import { schemaQuery, showType } from "./schema.js";

/** @type {(id: string) => HTMLInputElement} */
const byId = (id) => /** @type {HTMLInputElement} */ (document.getElementById(id));

/**
 * @param {string} query
 * @param {object} [variables]
 * @returns {Promise<{ data?: any, errors?: { message: string }[] }>}
 */
async function send(query, variables) {
  const response = await fetch("../graphql", {
    method: "POST",
    headers: { "Content-Type": "application/json", Authorization: `Bearer ${byId("key").value.trim()}` },
    body: JSON.stringify({ query, variables }),
  });
  return response.json();
}

/** @returns {Promise<void>} */
async function run() {
  byId("outcome").textContent = "Running…";
  const start = performance.now();
  try {
    const answer = await send(byId("query").value, JSON.parse(byId("variables").value.trim() || "{}"));
    byId("outcome").textContent = `${answer.errors ? "Failed" : "Result"} in ${Math.round(performance.now() - start)} ms`;
    byId("result").textContent = JSON.stringify(answer, null, 2);
  } catch (error) {
    byId("outcome").textContent = "Failed";
    byId("result").textContent = `${error}\nCheck that the variables are JSON and that Goodfaith is running.`;
  }
}

/** @returns {Promise<void>} */
async function useKey() {
  sessionStorage.setItem("key", byId("key").value);
  const answer = await send(schemaQuery);
  if (answer.errors) byId("schema").textContent = answer.errors[0].message;
  else showType(byId("schema"), answer.data.__schema.types, "Query");
}

/** @returns {void} */
function chooseExample() {
  byId("query").value = examples[byId("examples").value];
}

byId("examples").append(...Object.keys(examples).map((name) => new Option(name)));
byId("examples").addEventListener("change", chooseExample);
byId("key").addEventListener("change", useKey);
byId("run").addEventListener("click", run);
document.addEventListener("keydown", (event) => {
  if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) run();
});
chooseExample();

// A fragment is never sent to a server, so the demo's link can carry its key there.
byId("key").value = new URLSearchParams(location.hash.slice(1)).get("key") ?? sessionStorage.getItem("key") ?? "";
history.replaceState(null, "", location.pathname);
if (byId("key").value) await Promise.all([useKey(), run()]);
