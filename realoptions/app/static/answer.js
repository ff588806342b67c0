// The verdict, the key figures and the policy.
import { byId, el, show } from "./dom.js";
import { riskChart } from "./risk.js";
import { on, state } from "./state.js";

const warningText = ({ line, cause }) => (line ? `Line ${line}: ${cause}` : cause);
export const warningNote = (warning) => el("p.notice", el("b", "Warning: "), warningText(warning));

function draw() {
  const { answer } = state;
  byId("answer").hidden = !answer;
  byId("empty").hidden = Boolean(answer) || !state.unfinished;
  byId("name").textContent = answer?.name ?? (state.file?.file || "New plan");
  document.title = state.file ? `${byId("name").textContent} – realoptions` : "realoptions";
  if (!answer) return;

  const { advice, risk } = answer;
  const moved = answer.sliders.filter((x) => answer.moved.includes(x.name)).map((x) => `${x.name} = ${x.now}`);
  byId("verdict").textContent = advice.verdict;
  byId("verdict").classList.toggle("stop", answer.stops);
  show(byId("tiles"), answer.tiles.map(([label, figure, unit]) => el("div", el("dt", label), el("dd", figure, " ", el("small", unit)))));
  show(byId("basis"), answer.basis && `Figures: ${answer.basis}. `, moved.length > 0 && el("mark", `What if ${moved.join(", ")}`));
  show(byId("warnings"), answer.warnings.map(warningNote));
  show(
    byId("policy-lines"),
    el("h3", advice.policy_title || "The first decision"),
    el(advice.policy.length ? "ol" : "ul", (advice.policy.length ? advice.policy : answer.options).map((line) => el("li", line))),
    advice.flexibility && el("p.hint", advice.flexibility),
  );
  show(byId("risk"), el("h3", risk.title), risk.note ? el("p.hint", risk.note) : riskChart([risk], answer.currency));
  show(
    byId("about"),
    answer.description && [el("h3", "About this model"), el("p", answer.description)],
    answer.assumptions.length > 0 && [el("h3", "How the files were read"), answer.assumptions.map((text) => el("p", text))],
  );
}

on("open", draw);
on("answer", draw);
on("change", () => state.answer || draw());
