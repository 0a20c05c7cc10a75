// A sign-in link has its key after the #, which browsers send to no server and so to no log.
function followLink() {
  const key = new URLSearchParams(location.hash.slice(1)).get("key");
  const form = /** @type {HTMLFormElement | null} */ (document.getElementById("sign-in"));
  if (!key || !form) return;
  history.replaceState(null, "", location.pathname + location.search);
  form.querySelector("[name=key]").value = key;
  form.requestSubmit();
}

followLink();
addEventListener("hashchange", followLink); // the link was pasted while the sign-in page was open
