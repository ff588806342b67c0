// A field and a slider for each parameter.
import { markBreakeven } from "./breakevens.js";
import { byId, el, show } from "./dom.js";
import { meant, roundStep, rounded, shown, withoutSpaces, written } from "./numbers.js";
import { change, on, state } from "./state.js";

const STEPS = 150;
let rows = new Map();
let layout;

class Row {
  constructor(parameter, index) {
    const { name, note, follows, range, percent } = (this.parameter = parameter);
    const id = `parameter-${index}`;
    this.field = el("input.value", { id, autocomplete: "off", spellcheck: "false", "aria-describedby": `${id}-note` });
    this.slider = el("input", { type: "range", "aria-label": `${name} slider` });
    this.marks = el("div.marks");
    this.ends = [el("span"), el("span")];
    this.breakeven = el("span.breakeven");
    this.problem = el("p.problem", { role: "alert" });
    this.back = el("button.back", { "aria-label": `Reset ${name}`, title: `Back to ${parameter.was}`, onclick: () => this.set("") }, "↺");
    const stated = range && `Range ${range.map((end) => shown(end, percent, 4)).join(" to ")}`;
    const notes = [note, follows && `Follows ${parameter.was}`, stated].filter(Boolean);
    this.node = el(
      "div.parameter",
      el("div.top", el("label", { for: id }, name), this.back, this.field),
      el("p.note", { id: `${id}-note` }, notes.join(" · ")),
      el("div.track", this.slider, this.marks),
      el("div.ends", this.ends[0], this.breakeven, this.ends[1]),
      this.problem,
    );
    this.field.addEventListener("change", () => this.set(meant(this.field.value, percent)));
    this.field.addEventListener("input", () => (this.typing = true));
    this.field.addEventListener("blur", () => (this.typing = false));
    this.slider.addEventListener("input", () => this.moveTo(this.slider.valueAsNumber));
    this.span(parameter.low, parameter.high);
  }

  span(low, high) {
    const step = Math.max(roundStep((high - low) / STEPS), this.whole ? 1 : 0);
    const ends = [Math.floor(rounded(low / step)), Math.ceil(rounded(high / step))].map((count) => rounded(count * step));
    [this.low, this.high] = ends;
    Object.assign(this.slider, { min: this.low, max: this.high, step });
    ends.forEach((end, side) => (this.ends[side].textContent = shown(end, this.parameter.percent)));
  }

  moveTo(value) {
    this.field.value = shown(value, this.parameter.percent);
    this.set(written(value, this.parameter.percent));
  }

  // Blank text, or the file's own, puts the file's definition back.
  set(text) {
    const { name, was } = this.parameter;
    const values = { ...state.values, [name]: { value: text, was } };
    if (!text || text === was) delete values[name];
    this.typing = false;
    change({ values }, `slider ${name}`);
  }

  // The value shown is the one asked for, until the answer says what it came to.
  update(parameter) {
    const moved = state.values[parameter.name];
    const problem = state.problems.find((each) => each.parameter === parameter.name);
    this.parameter = parameter;
    this.node.classList.toggle("moved", Boolean(moved));
    this.problem.textContent = problem?.cause ?? "";
    this.field.setAttribute("aria-invalid", Boolean(problem));
    if (state.current) this.place(parameter.value);
    else if (!moved) this.place(parameter.file_value);
    else if (withoutSpaces(this.field.value) !== moved.value && !this.typing) this.field.value = moved.value;
  }

  place(value) {
    if (value < this.low || value > this.high) this.span(Math.min(value, this.low), Math.max(value, this.high));
    if (!this.typing) this.field.value = shown(value, this.parameter.percent, 10);
    this.slider.value = value;
    this.slider.setAttribute("aria-valuetext", shown(value, this.parameter.percent));
  }
}

function draw() {
  const parameters = state.answer?.sliders ?? [];
  const wanted = JSON.stringify([Boolean(state.answer), parameters.map((x) => [x.name, x.was, x.note, x.low, x.high])]);
  if (wanted !== layout) {
    layout = wanted;
    rows = new Map(parameters.map((parameter, index) => [parameter.name, new Row(parameter, index)]));
    const none = state.answer
      ? "This model has no parameters. Name numbers under “parameters” in its file, and each gets a slider."
      : "The sliders appear once the model has been valued.";
    show(byId("parameters"), rows.size ? [...rows.values()].map((row) => row.node) : el("p.hint.padded", none));
  }
  for (const parameter of parameters) rows.get(parameter.name).update(parameter);
  const moved = Object.keys(state.values).length > 0;
  byId("reset").disabled = !moved;
  byId("keep").disabled = !moved || !state.current;
  byId("from-sheet").hidden = !parameters.length;
  byId("pin").disabled = !state.current;
  markBreakeven([...rows.values()]);
}

export const refreshSliders = draw;

byId("reset").addEventListener("click", () => change({ values: {} }));
on("open", () => (layout = undefined));
on("change", draw);
on("answer", draw);
