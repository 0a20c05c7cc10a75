// Each module listens on the document, so it keeps working when a part of the page is replaced.
import "./dialogs.js";
import "./edits.js";
import "./forms.js";
import "./refresh.js";
import "./rows.js";
import "./rule-editor.js";
import "./selection.js";
import "./shortcuts.js";
import "./sign-in.js";

document.documentElement.dataset.ready = "";
