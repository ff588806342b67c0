// Invented figures, to show what a filled form looks like.

const chance = (name, known, changes, ...outcomes) => ({
  name,
  known,
  changes,
  outcomes: outcomes.map(([word, p, value]) => ({ name: word, p, value })),
});

export const EXAMPLE = {
  name: "An invented example",
  base_year: "2028",
  rate: "8",
  availability: "92",
  gross_mwh: "2100",
  capex: [
    { name: "converters", amount: "2800000", basis: "unit" },
    { name: "cable", amount: "2000000", basis: "park" },
  ],
  opex: [{ name: "upkeep", amount: "4", basis: "capex" }],
  progress: "88",
  installed_mw: "2",
  reference_mw: "2",
  stages: [
    { name: "pilot", year: "2028", mw: "3", tariff: "280", spending: "", chances: [chance("cost", "reveals", "capex.0", ["on budget", "60", "100"], ["overrun", "", "160"])] },
    { name: "array", year: "2032", mw: "40", tariff: "", spending: "", chances: [chance("auction", "observes", "tariff", ["won", "50", "190"], ["lost", "", "70"])] },
  ],
};
