// The tabs of results. An analysis is worked out when its tab is on show, and again when the model changes.
import { warningNote } from "./answer.js";
import { drawTree } from "./decision-tree.js";
import { byId, el, show, tabList } from "./dom.js";
import { Lane, causes } from "./server.js";
import { inputs, on, state } from "./state.js";
import { Status } from "./status.js";

const SETTLE_MS = 200;
const lane = new Lane("tab");
const status = new Status(byId("analysis"), byId("analysis-status"));
let tab;
let chosen = {}; // what is picked in the lists above an analysis, such as the axes of the map
let timer;

export const selectTab = tabList(byId("tabs"), (name) => {
  tab = name;
  show(byId("section"));
  show(byId("choices"));
  refresh(0);
  drawTree();
});

function refresh(delay) {
  clearTimeout(timer);
  lane.cancel();
  if (byId("analysis").hidden) return;
  if (!state.current) return status.stale();
  status.working(cancel);
  timer = setTimeout(analyse, delay);
}

async function analyse() {
  const reply = await lane.run({ job: tab, ...inputs(), chosen }, (share) => status.progress(share));
  if (!reply) return;
  if (reply.problems) show(byId("section"), el("p.refusal", causes(reply)));
  else {
    const known = new Set(state.answer.warnings.map((warning) => warning.cause));
    byId("section").innerHTML = reply.html; // escaped by the server's templates
    byId("section").prepend(...reply.warnings.filter((warning) => !known.has(warning.cause)).map(warningNote));
    const focused = document.activeElement.name;
    show(byId("choices"), reply.choices.map(list));
    byId("choices").querySelector(`[name="${CSS.escape(focused)}"]`)?.focus();
  }
  status.current();
}

function list({ name, label, options, value }) {
  function pick({ target }) {
    chosen = { ...chosen, [name]: target.value };
    refresh(0);
  }
  const items = options.map((option) => el("option", { value: option, selected: option === value }, option));
  return el("label", label, el("select", { name, "aria-label": label, onchange: pick }, items));
}

function cancel() {
  clearTimeout(timer);
  lane.cancel();
  show(byId("section"));
  status.stale("Cancelled.", "Calculate", () => refresh(0));
}

on("open", () => {
  chosen = {};
  selectTab("decision");
});
on("change", () => refresh(SETTLE_MS));
on("answer", () => {
  const outlook = byId("tabs").querySelector("[data-name=outlook]");
  outlook.hidden = !state.answer?.sampled; // only a plan with moving forecasts has one
  if (outlook.hidden && tab === "outlook") selectTab("decision");
  refresh(SETTLE_MS);
});
