// The form that builds a plan. The server writes the model file from its fields, and says which are not yet right.
import { alertBar } from "./dialog.js";
import { byId, el, pickFile, show } from "./dom.js";
import { EXAMPLE } from "./form-example.js";
import { Fields } from "./form-fields.js";
import { SECTIONS } from "./form-sections.js";
import { ask, causes, upload } from "./server.js";
import { amend, change, on, state } from "./state.js";

const panel = byId("form");
let files = []; // the data files in the working folder
let written = null; // the server's reading of the fields on show
let visited = new Set();

const control = (path) => panel.querySelector(`[name="${CSS.escape(path)}"]`);

// `state.form` is { plan, touched }. It is read from the text when the form is first shown.
export async function showForm() {
  if (!state.form) {
    const { text } = state;
    const reply = await ask("read_form", { text });
    if (text !== state.text || state.form) return;
    if (!reply.plan) return explain();
    state.form = { plan: reply.plan, touched: false };
  }
  draw();
  write();
  listFiles();
}

function explain() {
  written = null;
  show(
    panel,
    el(
      "div.padded",
      el("h2", "This model was not made with the form"),
      el("p", "Or its file has been edited since. It holds things that the form would drop, so change its numbers under What if, and anything else under File."),
      el("p.buttons", el("a.button.primary", { href: "#new" }, "Build a new plan")),
    ),
  );
}

// A model names a file from its own folder, which may lie inside the working folder.
function fromModel(file) {
  const folder = state.file.file.replace(/[^/]*$/, "");
  return file.startsWith(folder) ? file.slice(folder.length) : "../".repeat(folder.split("/").length - 1) + file;
}

async function listFiles() {
  const found = (await ask("data_files")).files ?? [];
  if (!state.form || found.join() === files.join()) return;
  files = found;
  draw();
}

async function uploadFile() {
  const reply = await upload(await pickFile(".csv,.tsv,.txt,.dat,.xlsx,.nc"));
  if (reply.problems) return alertBar(causes(reply));
  files = [...files, reply.file];
  return fromModel(reply.file);
}

// `alter` is given a copy of the plan to change. One that adds or removes fields has the form drawn again.
function edit(alter, path, redraw) {
  const plan = structuredClone(state.form.plan);
  alter(plan);
  change({ form: { plan, touched: true } }, `form ${path}`);
  if (redraw) draw();
  write();
}

async function write() {
  const { form } = state;
  const reply = await ask("write_form", { plan: form.plan });
  if (form !== state.form) return;
  if (reply.problems) return amend({ unfinished: causes(reply) }, "form written");
  written = reply;
  const labels = new Set(needed().map((input) => input.getAttribute("aria-label")));
  const unfinished = reply.text ? "" : `The form still needs: ${[...labels].join("; ")}.`;
  if (form.touched || unfinished) amend({ text: reply.text || state.text, unfinished }, "form written");
  mark();
}

function draw() {
  const focused = panel.contains(document.activeElement) && document.activeElement.name;
  const { scrollTop } = panel;
  const fields = new Fields(state.form.plan, edit, files.map(fromModel), uploadFile);
  const example = () => edit((plan) => Object.assign(plan, structuredClone(EXAMPLE)), "example", true);
  const blank = !state.text && !state.form.touched;
  show(
    panel,
    el("p.intro", "Each figure that you give becomes a slider under What if. ", blank && el("button.link", { onclick: example }, "Fill in an example")),
    SECTIONS.map(([title, content], index) => el("section", el("h2", el("span", String(index + 1)), title), content(fields))),
  );
  panel.scrollTop = scrollTop;
  if (focused) control(focused)?.focus({ preventScroll: true });
  mark();
}

// The controls that are empty or not yet right.
const needed = () => [...written.missing, ...Object.keys(written.wrong)].map(control).filter(Boolean);

// An empty field is not called a fault until the user has been in it.
function mark() {
  if (!written || !state.form) return;
  const faults = new Map(written.missing.filter((path) => visited.has(path)).map((path) => [path, "Needed."]));
  for (const { line, cause } of state.problems) faults.set(written.fields[line - 1], cause);
  for (const entry of Object.entries(written.wrong)) faults.set(...entry);
  for (const input of panel.querySelectorAll(".field [name]")) {
    input.setAttribute("aria-invalid", faults.has(input.name));
    input.closest(".field").querySelector(".problem").textContent = faults.get(input.name) ?? "";
  }
  showChecklist(needed());
}

function showChecklist(wanting) {
  const items = [...panel.querySelectorAll("section")].map((section, index) => {
    const own = [...section.querySelectorAll("[name]")].filter((input) => wanting.includes(input));
    const links = own.map((input) => el("button.link", { onclick: () => input.focus() }, input.getAttribute("aria-label")));
    return el(own.length ? "li" : "li.done", el("b", SECTIONS[index][0]), el("div", own.length ? links : "Nothing more is needed."));
  });
  show(byId("empty"), el("h2", "Your plan’s value will appear here"), el("p.hint", "It follows as you type, once the form has these:"), el("ol", items));
}

// Returns whether a line of the file comes from one of the form's fields.
export function goToField(line) {
  const input = written && control(written.fields[line - 1] || "none");
  input?.focus();
  return Boolean(input);
}

panel.addEventListener("focusout", ({ target }) => visited.add(target.name));
on("open", () => {
  [written, visited] = [null, new Set()];
  show(panel);
});
on("answer", mark);
on("change", (source) => {
  if (!source?.startsWith("form") && !panel.hidden && state.file) showForm();
});
