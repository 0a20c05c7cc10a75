// A sign-in link has its key after the #, which browsers send to no server and so to no log.
const key = new URLSearchParams(location.hash.slice(1)).get("key");
const form = /** @type {HTMLFormElement | null} */ (document.getElementById("sign-in"));

if (key) history.replaceState(null, "", location.pathname + location.search);
if (key && form) {
  form.querySelector("[name=key]").value = key;
  form.requestSubmit();
}
