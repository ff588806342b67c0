// Values the model whenever it changes, and says so while the result on show is out of date.
import { byId, el } from "./dom.js";
import { Lane } from "./server.js";
import { announce, inputs, on, state } from "./state.js";
import { Status } from "./status.js";

const TYPING_MS = 300;
const PATIENCE_MS = 500; // a job that ends this soon is left to finish, so that results keep up with a drag

const lane = new Lane("answer");
const status = new Status(byId("results"), byId("status"));
let timer;
let began;
let changes = 0;

async function value() {
  clearTimeout(timer);
  status.working(cancel);
  began = performance.now();
  const asked = changes;
  const reply = await lane.run({ job: "answer", ...inputs() }, (share) => status.progress(share));
  if (!reply) return;
  const latest = asked === changes;
  if (!reply.problems) state.answer = reply;
  if (latest) settle(reply);
  else value();
  if (latest || !reply.problems) announce("answer");
}

function settle(reply) {
  state.problems = reply.problems ?? [];
  state.current = !reply.problems;
  if (state.current) {
    // A moved value lapses when the file drops the parameter, or gives it a new definition.
    state.values = Object.fromEntries(Object.entries(state.values).filter(([name]) => reply.moved.includes(name)));
    status.current();
    return;
  }
  const [{ cause, line }, ...others] = reply.problems;
  const lead = el("b", state.answer ? "These are the last good results. " : "The model cannot be valued. ");
  const why = [lead, cause[0].toUpperCase() + cause.slice(1), others.length > 0 && ` (and ${others.length} more)`];
  if (line) status.stale(why, "Show me", () => announce("locate", line));
  else status.stale(why, "Try again", value);
}

function halt() {
  clearTimeout(timer);
  lane.cancel();
}

function cancel() {
  halt();
  status.stale(state.answer ? "Cancelled. These results are for earlier inputs." : "Cancelled.", "Calculate", value);
}

on("open", halt);
on("change", (source) => {
  changes += 1;
  if (state.unfinished) {
    halt();
    state.problems = [];
    status.stale(state.answer && [el("b", "These are the last good results. "), state.unfinished]);
    return;
  }
  status.working(cancel);
  clearTimeout(timer);
  if (source === "editor" || source?.startsWith("form")) {
    lane.cancel();
    if (source === "editor" || source === "form written") timer = setTimeout(value, TYPING_MS);
  } else if (lane.busy) timer = setTimeout(value, began + PATIENCE_MS - performance.now());
  else value();
});
