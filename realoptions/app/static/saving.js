// Saving the model, and following changes made to it elsewhere. Neither side's work is lost without a question.
import { alertBar, dialog } from "./dialog.js";
import { byId, el } from "./dom.js";
import { Lane, ask, causes } from "./server.js";
import { amend, announce, changeText, inputs, on, state } from "./state.js";

const WATCH_MS = 800;
const lane = new Lane("download");
let noticed; // the version on disk that the user has been told of
let saving = false;
let wasLost = false;

const isOwn = () => Boolean(state.file.file) && !state.file.bundled;
export const isUnsaved = () => Boolean(state.file) && (state.text !== state.file.text || (Boolean(state.unfinished) && state.form?.touched));

function showState() {
  if (!state.file) return;
  const where = state.file.bundled ? "Example" : state.file.file || "Not saved yet";
  const edited = isUnsaved() ? "unsaved changes" : isOwn() && "saved";
  byId("saved").textContent = [where, state.file.file && edited].filter(Boolean).join(" · ");
}

// Writes the sliders' values into the text. Resolves with whether that could be done.
async function keepValues() {
  const asked = inputs();
  const reply = await lane.run({ job: "rewrite", ...asked });
  if (reply?.problems) alertBar(causes(reply));
  if (!reply || reply.problems || asked.text !== state.text || asked.values !== state.values) return false;
  changeText(reply.text, undefined, { values: {} });
  return true;
}

async function settleValues() {
  const names = Object.keys(state.values);
  if (!names.length) return true;
  const moved = el("p", `You have moved ${names.join(", ")}. The model still has the earlier values.`);
  const choice = await dialog("Save the moved values too?", moved, ["Save with them", "Save without them"]);
  return choice === "Save with them" ? keepValues() : Boolean(choice);
}

async function askName(problem) {
  const { file } = state.file;
  const folder = isOwn() ? file.slice(0, file.lastIndexOf("/") + 1) : ""; // beside its data files
  const suffix = (isOwn() && file.match(/\.\w+$/)[0]) || ".yaml";
  const title = (state.answer?.name ?? "plan").toLowerCase().replace(/[^\p{L}\p{N}]+/gu, "-").replace(/^-|-$/g, "");
  const field = el("input", { value: (title.slice(0, 60) || "plan") + suffix, required: true, onfocus: () => field.select() });
  const content = [el("label.field", "File name", field), el("p.hint", "It goes in the app’s working folder."), el("p.problem", problem)];
  if (!(await dialog("Save as", content, ["Save"]))) return "";
  const name = field.value.trim();
  return folder + (/\.(ya?ml|json|graphml)$/i.test(name) ? name : name + suffix);
}

async function saveAs(problem = "") {
  const file = await askName(problem);
  if (!file) return false;
  const reply = await write(file, "");
  if (reply.problems) return saveAs(causes(reply));
  if (!("conflict" in reply)) return true;
  const choice = await dialog("Replace the file?", el("p", `There is already a file called ${file}.`), ["Choose another name", "Replace it"]);
  if (choice === "Replace it") return saveOver(file, reply.conflict);
  return Boolean(choice) && saveAs();
}

async function saveOver(file, version) {
  const reply = await write(file, version);
  if (reply.problems) alertBar(`Not saved. ${causes(reply)}`);
  if (!("conflict" in reply)) return !reply.problems;
  const what = el("p", `${file} has been changed elsewhere since you opened it.`);
  const choice = await dialog("The file has changed", what, ["Save mine under another name", "Replace it with mine"]);
  if (choice === "Replace it with mine") return saveOver(file, reply.conflict);
  return Boolean(choice) && saveAs();
}

async function write(file, replaces) {
  saving = true;
  const reply = await ask("save", { file, replaces, text: state.text, like: state.file.bundled ? state.file.file : "" });
  saving = false;
  if (reply.problems || "conflict" in reply) return reply;
  const renamed = state.file.bundled || file !== state.file.file;
  state.file = reply;
  alertBar("");
  announce("file");
  if (renamed) amend({}); // its data files are now found beside it
  return reply;
}

// Resolves with whether the model was saved.
export async function save(anew = false) {
  if (state.unfinished) {
    alertBar(`Not saved. ${state.unfinished}`);
    return false;
  }
  if (!(await settleValues())) return false;
  return isOwn() && !anew ? saveOver(state.file.file, state.file.version) : saveAs();
}

// Resolves with whether the model may be closed.
export async function mayLeave() {
  if (!isUnsaved()) return true;
  const choice = await dialog("Save your changes?", el("p", "They will be lost if you do not."), ["Save", "Discard them"]);
  return choice === "Save" ? save() : Boolean(choice);
}

async function reload(evenIfEdited) {
  const { file } = state;
  const reply = await ask("open", { file: file.file, bundled: false });
  if (reply.problems) return alertBar(causes(reply));
  if (file !== state.file) return;
  if (isUnsaved() && !evenIfEdited) {
    return alertBar(`${file.file} has been changed elsewhere, and you have unsaved changes here.`, ["Load the file’s version", () => reload(true)]);
  }
  state.file = reply;
  alertBar("");
  changeText(reply.text);
}

async function watch() {
  const { file, answer } = state;
  if (!file || saving) return;
  const reply = await ask("watch", { file: isOwn() ? file.file : "", data_files: answer?.data_files ?? [] });
  if (Boolean(reply.lost) !== wasLost) alertBar(reply.lost ? causes(reply) : "");
  wasLost = Boolean(reply.lost);
  if (reply.problems || file !== state.file || saving) return;
  if (isOwn() && reply.version !== file.version && reply.version !== noticed) {
    if (reply.version) await reload(false);
    else alertBar(`${file.file} is no longer in the folder. Save to write it again.`);
  }
  noticed = reply.version;
  // A data file has changed: value the model again, once for each change.
  if (answer && answer === state.answer && reply.stamp !== (answer.watched ?? answer.stamp)) {
    answer.watched = reply.stamp;
    amend({});
  }
}

async function keepWatching() {
  await watch();
  setTimeout(keepWatching, WATCH_MS);
}

byId("save").addEventListener("click", () => save());
byId("save-as").addEventListener("click", () => save(true));
byId("keep").addEventListener("click", keepValues);
addEventListener("beforeunload", (event) => isUnsaved() && event.preventDefault());
on("change", showState);
on("file", showState);
keepWatching();
