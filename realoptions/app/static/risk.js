// Risk profiles, drawn here so that they keep up with a slider. Each curve is { values, below }.
import { svg } from "./dom.js";
import { roundStep, rounded } from "./numbers.js";

export const COLOURS = ["#0072b2", "#e69f00", "#009e73", "#d55e00", "#cc79a7", "#56b4e9", "#6b6b6b"];
const DASHES = ["", "7 3", "2 3", "9 3 2 3"];
const MARGIN = { left: 38, right: 14, top: 8, bottom: 36 };

export const stroke = (index) => ({
  stroke: COLOURS[index % COLOURS.length],
  "stroke-dasharray": DASHES[index % DASHES.length],
  "stroke-width": 2.2,
  fill: "none",
});

export function riskChart(curves, currency, width = 440, height = 150) {
  const ends = curves.flatMap(({ values }) => [values[0], values.at(-1)]);
  const [least, most] = [Math.min(0, ...ends), Math.max(0, ...ends)];
  const room = (most - least || 1) * 0.05;
  const [low, high] = [least - room, most + room];
  const x = (value) => MARGIN.left + ((value - low) / (high - low)) * (width - MARGIN.left - MARGIN.right);
  const y = (share) => MARGIN.top + (1 - share) * (height - MARGIN.top - MARGIN.bottom);
  const [scale, unit] = Math.max(most, -least) >= 1e6 ? [1e6, "million"] : [1, ""];
  const step = roundStep((high - low) / 7);
  const ticks = Array.from({ length: 8 }, (_, n) => (Math.ceil(low / step) + n) * step).filter((tick) => tick <= high);
  const units = `${currency} ${unit}`.trim();
  const steps = ({ values, below }) => `M${x(low)} ${y(0)}${values.map((value, n) => `H${x(value)}V${y(below[n])}`).join("")}H${x(high)}`;
  const text = (left, top, anchor, words) => svg("text", { x: left, y: top, "text-anchor": anchor }, words);

  return svg(
    "svg",
    { viewBox: `0 0 ${width} ${height}`, class: "chart", role: "img", "aria-label": "The chance of ending at or below each sum" },
    [0, 0.5, 1].map((share) => [
      svg("path", { d: `M${x(low)} ${y(share)}H${x(high)}`, class: "rule" }),
      text(x(low) - 5, y(share) + 4, "end", `${100 * share}%`),
    ]),
    ticks.map((tick) => text(x(tick), y(0) + 15, "middle", (rounded(tick / scale) + 0).toLocaleString("en"))),
    svg("path", { d: `M${x(0)} ${y(0) + 3}V${y(1)}`, class: "zero" }),
    curves.length === 1 && svg("path", { d: `${steps(curves[0])}V${y(0)}Z`, class: "area" }),
    curves.map((curve, index) => svg("path", { d: steps(curve), ...stroke(index) })),
    text(x((low + high) / 2), height - 4, "middle", `Chance of ending at or below this sum${units && ` (${units})`}`),
  );
}
