// Numbers as the sliders show and read them.

export const rounded = (value, digits = 12) => Number(value.toPrecision(digits));

// As a model file writes it: 8% or 2800000.
export const written = (value, percent, digits = 12) =>
  percent ? `${rounded(100 * value, digits)}%` : String(rounded(value, digits));

// The same for reading, with spaces between thousands, which no country takes for a decimal point.
export function shown(value, percent, digits = 7) {
  const wholeDigits = Math.min(15, Math.ceil(Math.log10(Math.abs(value) + 1))); // none of them is rounded away
  const text = written(value, percent, Math.max(digits, wholeDigits));
  return text.replace(/^-?\d{5,}/, (whole) => whole.replace(/\B(?=(\d{3})+$)/g, " "));
}

export const withoutSpaces = (typed) => (/^\s*-?\d{1,3}(\s\d{3})+(\.\d*)?\s*$/.test(typed) ? typed.replace(/\s/g, "") : typed.trim());

// In a field that shows a percentage, 9 means 9%, as in a spreadsheet. So does 0.09, as in a model file.
export function meant(typed, percent) {
  const text = withoutSpaces(typed);
  return percent && Math.abs(Number(text)) >= 1 ? `${text}%` : text;
}

// The least of 1, 2 or 5 times a power of ten that is at least `size`.
export function roundStep(size) {
  const power = 10 ** Math.floor(Math.log10(size));
  return rounded([1, 2, 5, 10].map((times) => times * power).find((step) => step >= size * (1 - 1e-9)));
}
