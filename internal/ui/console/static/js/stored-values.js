// One dialog can serve a whole list. An opener's data-values is a query string with what is stored for its own row.
// The values become the inputs' defaults, because dialogs.js resets the form as it opens the dialog.
document.addEventListener("click", ({ target }) => {
  const opener = target instanceof Element ? target.closest("[data-opens][data-values]") : null;
  if (!opener) return;
  const values = new URLSearchParams(opener.getAttribute("data-values") ?? "");
  const dialog = document.getElementById(opener.getAttribute("data-opens") ?? "");
  for (const input of dialog?.querySelectorAll("input") ?? []) {
    if (input.type === "checkbox") input.defaultChecked = values.has(input.name);
    else input.defaultValue = values.get(input.name) ?? "";
  }
});
