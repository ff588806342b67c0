// Finds each parameter's break-even in the background, and marks it on its slider.
import { byId, el, show } from "./dom.js";
import { shown } from "./numbers.js";
import { Lane, causes } from "./server.js";
import { inputs, on, state } from "./state.js";

const IDLE_MS = 350;

const lane = new Lane("breakeven");
let rows = [];
let timer;
let searching = null;

// A break-even holds while its own parameter moves, and lapses when anything else does.
function basis(row) {
  const others = Object.entries(state.values).filter(([name]) => name !== row.parameter.name);
  return JSON.stringify([others, state.answer.stamp]);
}

const isFound = (row) => row.found?.text === state.text && row.found.basis === basis(row) && !state.unfinished;
// A slow search waits to be asked for.
const isQuick = (row) => state.answer.quick && !state.answer.simulated.includes(row.parameter.name);

export function markBreakeven(all) {
  rows = all;
  stop();
  if (state.current) timer = setTimeout(searchNext, IDLE_MS);
}

function stop() {
  clearTimeout(timer);
  lane.cancel();
  searching = null;
  rows.forEach(draw);
}

async function searchNext() {
  const row = rows.find((each) => !each.parameter.follows && isQuick(each) && !isFound(each));
  if (row && !byId("sliders").hidden && (await search(row))) searchNext();
}

async function search(row) {
  const asked = { text: state.text, basis: basis(row) };
  searching = row;
  rows.forEach(draw);
  const reply = await lane.run({ job: "breakeven", ...inputs(), parameter: row.parameter.name });
  if (!reply) return false;
  searching = null;
  row.found = { ...asked, ...reply };
  if (reply.whole && !row.whole) {
    row.whole = true;
    row.span(row.low, row.high);
  }
  draw(row);
  return true;
}

function draw(row) {
  const found = isFound(row) ? row.found : null;
  const wanted = [found, row === searching, state.current, row.low, row.high];
  if (row.marked?.every((part, index) => part === wanted[index])) return;
  row.marked = wanted;
  const inRange = (found?.crossings ?? []).filter((value) => value >= row.low && value <= row.high);
  show(row.marks, inRange.map((value) => el("b", { style: `left: ${(100 * (value - row.low)) / (row.high - row.low)}%` })));
  show(row.breakeven, label(row, found));
}

function label(row, found) {
  if (row === searching) return isQuick(row) ? "…" : el("button.link", { onclick: stop }, "searching… cancel");
  if (!found) {
    const offered = state.current && !isQuick(row) && !row.parameter.follows;
    return offered && el("button.link", { onclick: () => search(row) }, "find the break-even");
  }
  if (found.problems) return el("span", { title: causes(found) }, "break-even not available");
  if (found.value === null) return "no break-even found";
  const more = found.crossings.length > 1 ? ` and ${found.crossings.length - 1} more` : "";
  const text = `break-even ${shown(found.value, row.parameter.percent, 4)}${more}`;
  const where = found.value < row.low ? "below" : found.value > row.high ? "above" : "found";
  return el(`button.link.${where}`, { title: `${found.meaning} Choose this to go there.`, onclick: () => row.moveTo(found.value) }, text);
}

on("open", () => markBreakeven([]));
