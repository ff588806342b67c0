// Ties the parts together: which screen is on show, and the keys that work everywhere.
import "./answer.js";
import "./cases.js";
import "./downloads.js";
import "./sheet.js";
import "./valuing.js";
import { alertBar } from "./dialog.js";
import { byId, tabList } from "./dom.js";
import { goToLine, paint } from "./editor.js";
import { goToField, showForm } from "./form.js";
import { addressOf, showGallery } from "./gallery.js";
import { mayLeave, save } from "./saving.js";
import { ask, causes } from "./server.js";
import { refreshSliders } from "./sliders.js";
import { canRedo, canUndo, on, open, redo, state, undo } from "./state.js";

const selectMode = tabList(byId("modes"), (name) => {
  byId("workspace").dataset.mode = name;
  ({ sliders: refreshSliders, form: showForm, editor: paint })[name]();
});

// The address ends in #new, #example/NAME or #file/PATH, or else shows the gallery.
async function fileAt(address) {
  const [, kind, name] = address.match(/^#(example|file)\/(.+)/) ?? [];
  if (!kind) return address === "#new" ? { file: "", bundled: false, text: "", version: "" } : null;
  const reply = await ask("open", { file: decodeURIComponent(name), bundled: kind === "example" });
  if (reply.problems) alertBar(causes(reply));
  return reply.problems ? null : reply;
}

const restoreAddress = () => history.replaceState(null, "", addressOf(state.file));

async function navigate() {
  const address = location.hash;
  if (!(await mayLeave())) return restoreAddress();
  alertBar("");
  const file = await fileAt(address);
  byId("workspace").hidden = !file;
  byId("gallery").hidden = Boolean(file);
  document.body.classList.toggle("has-model", Boolean(file));
  open(file);
  if (!file) return showGallery();
  restoreAddress();
  selectMode(file.file ? "sliders" : "form");
}

function shortcut(event) {
  if (!(event.ctrlKey || event.metaKey) || event.altKey || !state.file || document.querySelector("dialog[open]")) return;
  const action = { s: () => save(), z: event.shiftKey ? redo : undo, y: redo }[event.key.toLowerCase()];
  if (!action) return;
  event.preventDefault();
  action();
}

addEventListener("hashchange", navigate);
addEventListener("keydown", shortcut);
byId("undo").addEventListener("click", undo);
byId("redo").addEventListener("click", redo);
document.querySelector(".skip").addEventListener("click", (event) => {
  event.preventDefault();
  byId("results").focus();
});
on("file", restoreAddress);
on("change", () => {
  byId("undo").disabled = !canUndo();
  byId("redo").disabled = !canRedo();
});
on("locate", (line) => {
  if (!byId("form").hidden && goToField(line)) return;
  selectMode("editor");
  goToLine(line);
});
navigate();
