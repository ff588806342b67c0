// The report's tree, kept as the user left it while its figures change. A box's cash flows come when asked for.
import { byId, el, show } from "./dom.js";
import { Lane, causes } from "./server.js";
import { inputs, on, state } from "./state.js";

const SETTLE_MS = 250;
const lane = new Lane("tab");
let view;
let drawn;
let timer;

const visible = () => byId("tree").offsetParent !== null;

// The tree is measured as it is drawn, so this waits until its tab is on show.
export function drawTree() {
  if (!state.answer || !visible()) return;
  if (drawn !== state.answer) {
    const kept = view?.();
    drawn = state.answer;
    byId("tree").innerHTML = drawn.tree; // escaped by the server's templates
    view = byId("canvas") ? mountTree(() => askDetail(0), kept) : undefined;
  }
  askDetail(SETTLE_MS);
}

function askDetail(delay) {
  forget();
  if (!state.current || !byId("detail")) return;
  timer = setTimeout(async () => {
    if (!visible()) return;
    const reply = await lane.run({ job: "node", ...inputs(), route: JSON.parse(view().route) });
    if (!reply) return;
    if (reply.problems) show(byId("detail"), el("p.hint", causes(reply)));
    else byId("detail").innerHTML = reply.html;
  }, delay);
}

function forget() {
  clearTimeout(timer);
  lane.cancel();
  if (!byId("detail")) return;
  byId("detail").style.minHeight = `${byId("detail").offsetHeight}px`; // or the page would jump
  show(byId("detail"), el("p.hint", "The cash flows at the chosen box will show here."));
}

on("open", () => (view = drawn = undefined));
on("change", forget);
on("answer", drawTree);
