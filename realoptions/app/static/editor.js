// The model file in a plain text box. Colours, line numbers and errors are painted behind its clear text.
import { byId, el, show } from "./dom.js";
import { changeText, on, state } from "./state.js";

const LINE_PX = 20; // as in editor.css
const LONGEST_COLOURED = 1000;
const TOKEN = /("[^"]*"|'[^']*')|((?<=^|\s)#.*)|([^\s{}[\],:#-][^{}[\],:#]*(?=:(?:\s|$)))|((?<![\w.])\d[\d.]*(?:e[-+]?\d+)?%?)/g;
const STYLES = ["span", "span.comment", "span.key", "span.number"];

const box = byId("text");
let notes = []; // errors or warnings about the text in the box

function coloured(line) {
  const parts = [];
  let end = 0;
  for (const found of line.length > LONGEST_COLOURED ? [] : line.matchAll(TOKEN)) {
    parts.push(line.slice(end, found.index), el(STYLES[found.slice(1).findIndex(Boolean)], found[0]));
    end = found.index + found[0].length;
  }
  return [...parts, line.slice(end)];
}

// Only the lines in view, so that a long file costs no more than a short one.
export function paint() {
  if (byId("editor").hidden) return;
  const first = Math.floor(box.scrollTop / LINE_PX);
  const lines = box.value.split("\n", first + Math.ceil(box.clientHeight / LINE_PX) + 1).slice(first);
  const rows = lines.map((line, index) => {
    const note = notes.find((each) => each.line === first + index + 1);
    const code = el("code", coloured(line), note && el("em", note.cause));
    return el(note ? `div.${note.kind}` : "div", el("u", String(first + index + 1)), code);
  });
  byId("painted").style.setProperty("--left", `${-box.scrollLeft}px`);
  byId("painted").style.top = `${first * LINE_PX - box.scrollTop}px`;
  show(byId("painted"), rows);
}

export function goToLine(number) {
  const lines = box.value.split("\n", number);
  const end = lines.join("\n").length;
  box.focus();
  box.setSelectionRange(end, end);
  box.scrollTo(0, (number - 1) * LINE_PX - box.clientHeight / 2);
}

function list(found) {
  const item = ({ kind, line, cause }) =>
    el(`li.${kind}`, line ? el("button.link", { onclick: () => goToLine(line) }, `Line ${line}`) : el("b", kind === "error" ? "Error" : "Warning"), " ", cause);
  notes = found;
  box.setAttribute("aria-invalid", notes.some((note) => note.kind === "error"));
  show(byId("problems"), notes.length ? notes.map(item) : state.current && el("li.fine", "No faults found."));
  paint();
}

// A new line starts where the one above does, since indentation carries meaning.
function indent(event) {
  if (event.key !== "Enter" || event.isComposing) return;
  event.preventDefault();
  const line = box.value.slice(0, box.selectionStart).split("\n").pop();
  const depth = line.match(/^ *(- )?/)[0].length + (/:\s*(#.*)?$/.test(line) ? 2 : 0);
  document.execCommand("insertText", false, `\n${" ".repeat(depth)}`);
}

box.addEventListener("input", () => changeText(box.value, "editor"));
box.addEventListener("keydown", indent);
box.addEventListener("scroll", paint);
new ResizeObserver(paint).observe(box);

on("open", () => box.scrollTo(0, 0));
on("change", () => {
  if (box.value !== state.text) {
    const { scrollTop, selectionEnd } = box;
    const caret = Math.max(0, selectionEnd + state.text.length - box.value.length);
    box.value = state.text;
    box.setSelectionRange(caret, caret);
    box.scrollTop = scrollTop;
  }
  list([]);
});
on("answer", () => {
  const [kind, found] = state.current ? ["warning", state.answer.warnings] : ["error", state.problems];
  list(found.map((note) => ({ ...note, kind })));
});
