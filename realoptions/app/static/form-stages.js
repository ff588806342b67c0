// The form's stages, and the chances in each.
import { el } from "./dom.js";

const KNOWN = [["reveals", "only by going ahead"], ["observes", "before deciding"]];
const OUTCOME = { name: "", p: "", value: "" };
const CHANCE = { name: "", known: "reveals", changes: "", outcomes: [{ ...OUTCOME }, { ...OUTCOME }] };
const STAGE = { name: "", year: "", mw: "", tariff: "", spending: "", chances: [] };

function subjects(plan) {
  const costs = (group) => plan[group].map((cost, index) => [`${group}.${index}`, `cost: ${cost.name || "…"}`]);
  return [
    ["", "Choose…"],
    ...(plan.income === "market" ? [] : [["tariff", "the tariff"]]),
    ...(plan.income === "tariff" ? [] : [["price", "the market price"]]),
    ["yield", plan.energy === "capture" ? "the capture ratio" : "the yield"],
    ["capex", "every building cost"],
    ...costs("capex"),
    ...costs("opex"),
    ...(plan.progress.trim() ? [["learning", "the learning rate"]] : []),
  ];
}

function outcome(f, chance, list, index) {
  const [path, name] = [`${list}.${index}`, `outcome ${index + 1}`];
  const tariff = chance.changes === "tariff";
  const examples = tariff ? [["won", "170"], ["lost", "70"]] : [["as planned", "100"], ["higher", "160"]];
  const [word, figure] = examples[index] ?? [];
  return el(
    "div.row.outcome",
    f.text(`${path}.name`, `Name of ${name}`, { bare: true, example: word }),
    index === chance.outcomes.length - 1
      ? el("span.rest", "the rest")
      : f.text(`${path}.p`, `Probability of ${name}`, { bare: true, unit: "%", example: "50" }),
    f.text(`${path}.value`, `Value in ${name}`, { bare: true, unit: tariff ? `${f.money}/MWh` : "%", example: figure }),
    chance.outcomes.length > 2 && f.remove(list, index, `Remove ${name}`),
  );
}

function chanceBox(f, chance, list, index) {
  const path = `${list}.${index}`;
  return el(
    "fieldset.chance",
    el("legend", el("i.chance"), `Chance ${index + 1}`),
    f.remove(list, index, `Remove chance ${index + 1}`),
    el(
      "div.grid",
      f.text(`${path}.name`, "Name of the chance", { example: "auction" }),
      f.list(`${path}.changes`, "It changes", subjects(f.plan)),
      f.list(`${path}.known`, "You find out", KNOWN),
    ),
    el("div.row.outcome.titles", el("span", "Outcome"), el("span", "Probability"), el("span", chance.changes === "tariff" ? "Tariff" : "Share of your estimate")),
    chance.outcomes.map((_, number) => outcome(f, chance, `${path}.outcomes`, number)),
    f.add(`${path}.outcomes`, "Add an outcome", OUTCOME),
  );
}

function stageBox(f, stage, index) {
  const path = `stages.${index}`;
  const byChance = stage.chances.some((chance) => chance.changes === "tariff");
  return el(
    "fieldset.stage",
    el("legend", el("i.decision"), `Stage ${index + 1}`),
    f.plan.stages.length > 1 && f.remove("stages", index, `Remove stage ${index + 1}`),
    el(
      "div.grid",
      f.text(`${path}.name`, "Name of the stage", { example: "array" }),
      f.text(`${path}.year`, "Year", { example: String(2028 + 4 * index) }),
      f.text(`${path}.mw`, "Size of the park", { unit: "MW", example: index ? "40" : "3" }),
      f.plan.income !== "market" && !byChance && f.text(`${path}.tariff`, "Tariff", { unit: `${f.money}/MWh`, example: "250", hint: index > 0 && "Blank keeps the one before." }),
      f.text(`${path}.spending`, "Other spending", { unit: f.money, optional: true, hint: "Such as surveys. Not indexed." }),
    ),
    stage.chances.map((chance, number) => chanceBox(f, chance, `${path}.chances`, number)),
    f.add(`${path}.chances`, "Add a chance", CHANCE),
  );
}

export const stages = (f) => [
  el("p.hint", "At each stage you go ahead, or stop for good. A chance is something uncertain, such as a cost or an auction. Its outcome holds for that stage’s park and later ones, until another chance changes the same thing."),
  f.plan.stages.map((stage, index) => stageBox(f, stage, index)),
  f.add("stages", "Add a stage", STAGE),
];
