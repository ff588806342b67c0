// Questions that need an answer, and faults that belong to no one field.
import { byId, el, show } from "./dom.js";

// Resolves with the label of the button pressed, or "" for Cancel or Escape. The first button is the default.
export function dialog(title, content, labels) {
  const buttons = labels.map((label, index) => el(index ? "button" : "button.primary", { value: label }, label));
  const cancel = el("button", { type: "button", onclick: () => box.close("") }, "Cancel");
  const form = el("form", { method: "dialog" }, el("h2", title), content, el("p.buttons", buttons, cancel));
  const box = el("dialog", { "aria-label": title }, form);
  document.body.append(box);
  box.showModal();
  const closed = new Promise((resolve) => box.addEventListener("close", () => resolve(box.returnValue)));
  closed.then(() => box.remove());
  return Object.assign(closed, { close: () => box.close("") });
}

// Shows a line under the top bar, with any buttons given as [label, action]. No text takes it away.
export function alertBar(text, ...actions) {
  const bar = byId("alert");
  const buttons = [...actions, ["Dismiss", () => {}]].map(([label, action]) =>
    el("button", { onclick: () => (alertBar(""), action()) }, label),
  );
  show(bar, text && [el("span", text), buttons]);
  bar.hidden = !text;
}
