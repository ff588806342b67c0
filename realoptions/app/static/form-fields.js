// The form's controls. Each is tied to a place in the plan, such as "stages.0.year".
import { el } from "./dom.js";

const at = (plan, path) => path.split(".").reduce((value, key) => value[key], plan);

function put(plan, path, value) {
  const keys = path.split(".");
  const last = keys.pop();
  keys.reduce((parent, key) => parent[key], plan)[last] = value;
}

export class Fields {
  constructor(plan, edit, files, uploadFile) {
    Object.assign(this, { plan, edit, files, uploadFile });
    this.money = plan.currency.trim();
  }

  #field(path, label, control, { hint, unit, optional, bare, wide }) {
    const id = `field-${path}`;
    for (const [name, value] of Object.entries({ id, name: path, "aria-label": label, "aria-describedby": `${id}-notes` })) {
      control.setAttribute(name, value);
    }
    return el(
      wide ? "div.field.wide" : "div.field",
      !bare && el("label", { for: id }, label, optional && el("small", " optional")),
      el("div.control", control, unit && el("span.unit", unit)),
      el("div", { id: `${id}-notes` }, el("p.problem"), hint && el("p.note", hint)),
    );
  }

  // With `redraw`, other parts of the form show this text, and follow it.
  text(path, label, options = {}) {
    const oninput = ({ target }) => {
      const caret = target.selectionStart;
      this.edit((plan) => put(plan, path, target.value), path, options.redraw);
      if (options.redraw) document.getElementById(target.id)?.setSelectionRange(caret, caret);
    };
    const placeholder = options.example && `e.g. ${options.example}`;
    return this.#field(path, label, el("input", { value: at(this.plan, path), placeholder, autocomplete: "off", oninput }), options);
  }

  // `choices` are pairs of a value and its words.
  list(path, label, choices, options = {}) {
    const onchange = ({ target }) => this.edit((plan) => put(plan, path, target.value), path, true);
    const items = choices.map(([value, words]) => el("option", { value, selected: value === at(this.plan, path) }, words));
    return this.#field(path, label, el("select", { onchange }, items), options);
  }

  file(path, label, hint) {
    const chosen = at(this.plan, path);
    const names = [...new Set([...this.files, chosen])].filter(Boolean);
    const send = async () => {
      const file = await this.uploadFile();
      if (file) this.edit((plan) => put(plan, path, file), path, true);
    };
    const field = this.list(path, label, [["", "Choose a file…"], ...names.map((name) => [name, name])], { hint, wide: true });
    field.querySelector(".control").append(el("button", { "aria-label": `Upload the ${label.toLowerCase()}`, onclick: send }, "Upload"));
    return field;
  }

  add(path, words, item) {
    const onclick = () => {
      const index = at(this.plan, path).length;
      this.edit((plan) => at(plan, path).push(structuredClone(item)), `${path}.${index}`, true);
      document.querySelector(`[name^="${path}.${index}."]`).focus();
    };
    return el("button.add", { name: `add ${path}`, onclick }, `+ ${words}`);
  }

  // `tidy` mends what else in the plan refers to the list.
  remove(path, index, words, tidy = () => {}) {
    const onclick = () => {
      this.edit((plan) => (at(plan, path).splice(index, 1), tidy(plan)), `remove ${performance.now()}`, true);
      document.getElementsByName(`add ${path}`)[0].focus({ preventScroll: true });
    };
    return el("button.remove", { "aria-label": words, title: words, onclick }, "×");
  }
}
