// What the form asks, apart from the stages. Each section is a title, and a function of the `Fields`.
import { el } from "./dom.js";
import { stages } from "./form-stages.js";

const SOURCES = [
  ["yield", "A yield that I type"],
  ["capture", "A site file, and the share of wave power captured"],
  ["matrix", "A site file, and a power matrix"],
];
const PERIODS = [["", "As the file says"], ["te", "Energy period, Te"], ["tp", "Peak period, Tp"], ["tz", "Zero-crossing period, Tz"]];
const INCOMES = [
  ["tariff", "A tariff, for its whole life"],
  ["both", "A tariff, and then the market price"],
  ["market", "The market price alone"],
];
const BY_SIZE = [["unit", "for each converter"], ["mw", "for each MW"], ["park", "for each park"]];
const BASES = { capex: BY_SIZE, opex: [["capex", "of the building cost"], ...BY_SIZE, ["mwh", "for each MWh"]] };

const project = (f) =>
  el(
    "div.grid",
    f.text("name", "Name of the plan", { example: "Our site", wide: true }),
    f.text("currency", "Currency", { redraw: true }),
    f.text("base_year", "Base year", { example: "2028", hint: "Prices and present values are for this year." }),
    f.text("rate", "Discount rate", { example: "8", unit: "%", hint: "Nominal if you give inflation; otherwise real." }),
    f.text("inflation", "Inflation", { unit: "%", optional: true, redraw: true, hint: "Raises costs and prices each year." }),
  );

const dataFile = (f, key, label, hint) => [
  f.file(`${key}.file`, label, hint),
  f.list(`${key}.period`, `Period in the ${key === "site" ? "site file" : "matrix"}`, PERIODS),
  (/\.xlsx$/i.test(f.plan[key].file) || f.plan[key].sheet) && f.text(`${key}.sheet`, `Sheet of the ${key}`, { optional: true }),
];

const converter = (f) =>
  el(
    "div.grid",
    f.text("unit_mw", "Rating of one converter", { unit: "MW" }),
    f.text("life_years", "Life", { unit: "years" }),
    f.text("availability", "Availability", { example: "92", unit: "%" }),
    f.list("energy", "Energy comes from", SOURCES, { wide: true }),
    f.plan.energy === "yield"
      ? f.text("gross_mwh", "Yield of one converter", { example: "2500", unit: "MWh", hint: "A year, before availability." })
      : [el("div"), dataFile(f, "site", "Site file", "A scatter table of wave height and period, or a buoy or hindcast record.")],
    f.plan.energy === "capture" && [
      f.text("capture", "Capture ratio", { example: "30", unit: "%", hint: "Of the wave power across its width." }),
      f.text("width_m", "Width", { example: "25", unit: "m" }),
    ],
    f.plan.energy === "matrix" && dataFile(f, "device", "Power matrix", "A table of kW by wave height and period."),
  );

// A chance names a cost by its position, so removing one moves those after it.
function renumber(plan, group, removed) {
  for (const chance of plan.stages.flatMap((stage) => stage.chances)) {
    const [own, index] = chance.changes.split(".");
    if (own === group && Number(index) >= removed) chance.changes = Number(index) === removed ? "" : `${group}.${index - 1}`;
  }
}

function costList(f, group, title, noun) {
  const rows = f.plan[group].map((cost, index) => {
    const [path, name] = [`${group}.${index}`, `${noun} ${index + 1}`];
    const share = cost.basis === "capex";
    return el(
      "div.row.cost",
      f.text(`${path}.name`, `Name of ${name}`, { bare: true, redraw: true, example: group === "capex" ? "cable" : "insurance" }),
      f.text(`${path}.amount`, `Amount of ${name}`, { bare: true, unit: share ? "%" : f.money, example: share ? "4" : "2500000" }),
      f.list(`${path}.basis`, `Basis of ${name}`, BASES[group], { bare: true }),
      f.remove(group, index, `Remove ${name}`, (plan) => renumber(plan, group, index)),
    );
  });
  return [el("h3", title), rows, f.add(group, `Add a ${noun}`, { name: "", amount: "", basis: "park" })];
}

const costs = (f) => [
  costList(f, "capex", "To build (capex)", "building cost"),
  costList(f, "opex", "To run, each year (opex)", "running cost"),
  el("h3", "Later costs, and learning"),
  el(
    "div.grid",
    f.text("decommissioning", "Decommissioning", { unit: `${f.money}/MW`, optional: true }),
    f.text("progress", "Progress ratio", { example: "88", unit: "%", optional: true, redraw: true, wide: true, hint: "The share of cost left after each doubling of the MW installed." }),
    f.plan.progress.trim() && [
      f.text("installed_mw", "Installed already", { unit: "MW", optional: true, hint: "Before this plan. Blank is none." }),
      f.text("reference_mw", "Your costs hold at", { unit: "MW", optional: true, hint: "Installed. Blank is one converter." }),
      f.list("cost_of", "A park pays the cost of", [["average", "its average unit"], ["last_unit", "its last unit"]]),
    ],
  ),
];

function priceCurve(f) {
  const rows = f.plan.prices.map((_, index) =>
    el(
      "div.row",
      f.text(`prices.${index}.year`, `Year of price ${index + 1}`, { bare: true, example: String(2030 + 10 * index) }),
      f.text(`prices.${index}.price`, `Price ${index + 1}`, { bare: true, unit: `${f.money}/MWh`, example: "80" }),
      f.plan.prices.length > 1 && f.remove("prices", index, `Remove price ${index + 1}`),
    ),
  );
  const rule = "Prices run straight from one year given to the next, and stay level outside them.";
  const indexed = f.plan.inflation.trim() && " Give them in the base year’s money: inflation is added.";
  return [
    el("div.row.titles", el("span", "Year"), el("span", "Expected price")),
    rows,
    f.add("prices", "Add a year", { year: "", price: "" }),
    el("p.note", rule, indexed),
  ];
}

function income(f) {
  const [tariff, market] = [f.plan.income !== "market", f.plan.income !== "tariff"];
  return [
    el(
      "div.grid",
      f.list("income", "A park earns", INCOMES, { wide: true, hint: tariff && "Each stage below has its own tariff." }),
      tariff && market && f.text("tariff_years", "Tariff lasts", { unit: "years", example: "15" }),
      tariff && f.plan.inflation.trim() && f.list("tariff_indexation", "The tariff", [["yearly", "rises with inflation"], ["none", "is fixed"]]),
    ),
    market && [
      el("h3", "The market price"),
      el(
        "div.grid",
        f.list("market", "It is expected to", [["flat", "stay level"], ["curve", "follow a curve"]]),
        f.plan.market === "flat" && f.text("market_price", "Market price", { unit: `${f.money}/MWh`, example: "80" }),
        f.text("volatility", "Volatility", { unit: "%", optional: true, redraw: true, hint: "A year. Blank makes the price certain." }),
        f.plan.volatility.trim() && f.text("reversion", "Reversion", { unit: "a year", optional: true, hint: "0.7 halves a surprise in a year. Blank: it lasts." }),
      ),
      f.plan.market === "curve" && priceCurve(f),
    ],
  ];
}

const finance = (f) =>
  el(
    "div.grid",
    f.text("grant", "Capital grant", { unit: "%", optional: true, hint: "Of each park’s building cost." }),
    f.text("tax", "Tax on profit", { unit: "%", optional: true, hint: "Capex is written off over the life." }),
    f.text("gearing", "Loan", { unit: "%", optional: true, redraw: true, hint: "Of each park’s building cost." }),
    f.plan.gearing.trim() && [
      f.text("loan_rate", "Interest rate", { unit: "%", example: "6" }),
      f.text("loan_years", "Repaid over", { unit: "years", example: "15" }),
      el("p.note", "With a loan, every value is the owners’. Make the discount rate their cost of equity."),
    ],
  );

export const SECTIONS = [
  ["The project", project],
  ["Converter and site", converter],
  ["Costs", costs],
  ["Income", income],
  ["Grant, tax and loan", finance],
  ["Stages and chances", stages],
];
