// Pinned cases, side by side with the present one. Each keeps the results that it had when it was pinned.
import { byId, el, show, svg } from "./dom.js";
import { riskChart, stroke } from "./risk.js";
import { change, on, snapshot, state } from "./state.js";
import { selectTab } from "./tabs.js";

let pinned = [];
let count = 0;

function pin() {
  count += 1;
  pinned.push({ name: `Case ${count}`, answer: state.answer, inputs: snapshot() });
  draw();
  selectTab("cases");
}

function draw() {
  byId("case-count").textContent = pinned.length || "";
  if (!pinned.length) {
    const advice = "Press “Pin this case” under the sliders, then move them. The cases will stand side by side here.";
    return show(byId("cases"), el("p.refusal", advice));
  }
  const cases = state.current ? [...pinned, { name: "Now", answer: state.answer, inputs: snapshot() }] : pinned;
  const answers = cases.map((each) => each.answer);
  const row = (label, cell) => el("tr", el("th", { scope: "row" }, label), cases.map((each) => el("td.text", cell(each))));
  const value = (answer, name) => answer.sliders.find((slider) => slider.name === name)?.now ?? "–";
  const labels = distinct(answers.flatMap((answer) => answer.tiles.map(rowOf)));
  const names = distinct(answers.flatMap((answer) => answer.sliders.map((slider) => slider.name)));
  const differing = names.filter((name) => distinct(answers.map((answer) => value(answer, name))).length > 1);
  const version = (each) => `${each.answer.stamp}\n${each.inputs.text}`;
  const versions = distinct(cases.map(version));
  const drawable = answers.every((answer) => !answer.risk.note && answer.currency === answers[0].currency);

  const table = el(
    "table",
    el("thead", el("tr", el("td"), cases.map(heading))),
    el(
      "tbody",
      versions.length > 1 && row("Model and data", (each) => `version ${versions.indexOf(version(each)) + 1}`),
      differing.map((name) => row(name, ({ answer }) => el("mark", value(answer, name)))),
      row("Verdict", ({ answer }) => answer.advice.verdict),
      labels.map((label) => row(label, ({ answer }) => figure(answer, label))),
      row("", (each) => pinned.includes(each) && buttons(each)),
    ),
  );
  const chart = drawable && [
    el("h3", "Risk profiles"),
    el("p.hint", "The further to the right, the larger the sum. Where it is best not to start, the line is for starting anyway."),
    riskChart(answers.map((answer) => answer.risk), answers[0].currency, 860, 230),
  ];
  show(byId("cases"), el("div.scroll", table), chart);
}

const distinct = (items) => [...new Set(items)];

// A case that stops gives some figures for starting anyway. They share a row with the other cases' own.
const IF_STARTED = ", if you start";
const rowOf = ([label]) => label.replace(IF_STARTED, "");

function figure(answer, row) {
  const tile = answer.tiles.find((each) => rowOf(each) === row);
  return tile ? tile.slice(1).join(" ").trim() + (tile[0].includes(IF_STARTED) ? IF_STARTED : "") : "–";
}

function heading(each, index) {
  const key = svg("svg", { viewBox: "0 0 28 8", width: 28, height: 8 }, svg("path", { d: "M0 4H28", ...stroke(index) }));
  const rename = ({ target }) => (each.name = target.value);
  const name = pinned.includes(each) ? el("input", { value: each.name, "aria-label": "Name of the case", oninput: rename }) : each.name;
  return el("th.text", { scope: "col" }, el("div.case", key, name));
}

function buttons(each) {
  function remove() {
    pinned = pinned.filter((other) => other !== each);
    draw();
  }
  return el("span.buttons", el("button", { onclick: () => change(each.inputs) }, "Go back to it"), el("button", { onclick: remove }, "Remove"));
}

byId("pin").addEventListener("click", pin);
on("open", () => {
  [pinned, count] = [[], 0];
  draw();
});
on("change", draw);
on("answer", draw);
