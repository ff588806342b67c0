"""What the page and the workbook both say."""

from collections.abc import Sequence
from dataclasses import dataclass

from realoptions import __version__
from realoptions.model.base import OPTIMAL
from realoptions.model.boundary import Boundary
from realoptions.model.objective import DEFAULT_RULE, rule_of
from realoptions.model.parameters import Parameter
from realoptions.reports.content.gather import Report
from realoptions.views.lattice import main_series, never_note, price, situation
from realoptions.views.numbers import general, short_money, to_error
from realoptions.views.triggers import trigger_tables
from realoptions.views.value import (
    closeness_text,
    flexibility_sentences,
    largest_error,
    policy_lines,
    rules_beside_tables,
    verdict,
)

_MAX_RULES = 40
_TITLES = {"energy_mwh": "Energy (MWh)", "present_value": "Present value"}


@dataclass(frozen=True)
class ReportTable:
    """The first column names each row. Those in `left` hold words, and the rest figures."""

    caption: str
    header: Sequence[str] = ()
    rows: Sequence[Sequence[str]] = ()
    total: Sequence[str] = ()
    left: Sequence[int] = ()
    bars: Sequence[float] = ()  # from 0 to 1, drawn in each row's last cell


@dataclass(frozen=True)
class Advice:
    verdict: str
    policy_title: str
    policy: Sequence[str]
    flexibility: str


def advice(report: Report) -> Advice:
    valuation, start = report.valuation, report.valuation.if_started

    def show(value: float | None) -> str:
        return amount(value or 0.0, report.model.currency, largest_error(valuation))

    lines = policy_lines(rules_beside_tables(valuation))
    tabled = dict.fromkeys(x.stage for x in trigger_tables(valuation.triggers))
    lines += [f"{x}: as “When to act” shows for each year" for x in tabled]
    if len(lines) > _MAX_RULES:
        lines[_MAX_RULES:] = [f"… and {len(lines) - _MAX_RULES:,} more decisions"]
    title = "The best policy" if valuation.strategy == OPTIMAL else "The policy"
    title = "The best policy if you start anyway" if start else title
    flexibility = flexibility_sentences(valuation, show)
    said = " ".join(filter(None, [verdict(valuation, show), closeness_text(valuation)]))
    return Advice(said, title if lines else "", lines, flexibility)


def boundary_summary(boundary: Boundary) -> str:
    later = [situation(series[0]) for series in main_series(boundary).values() if series[0].after]
    sentences = [
        (boundary.thresholds, f"Use each option when the {boundary.quantity} is as shown; otherwise wait."),
        (True, f"Today the {boundary.quantity} is {price(boundary.today)}."),
        (later, f"Shown for: {'; '.join(later)}."),
        (boundary.never, never_note(boundary)),
    ]
    return " ".join(text for applies, text in sentences if applies)


def provenance(report: Report) -> list[tuple[str, str]]:
    inputs, model = report.inputs, report.model
    tolerance, rule = model.criterion.risk_tolerance, rule_of(model.criterion)
    sampled = report.valuation.precision
    rows = [
        ("Written by", f"realoptions {__version__}"),
        ("Model file", inputs.file),
        ("Changed from the file", changes(report)),
        ("Strategy followed", "" if model.strategy == OPTIMAL else model.strategy),
        ("Decision rule", "" if rule == DEFAULT_RULE else rule),
        ("Scenarios", f"{sampled.scenarios:,}, with seed {sampled.seed}" if sampled else ""),
        ("Risk tolerance", general(tolerance) if tolerance else ""),
        *((f"Data file {path.name}", f"SHA-256 {digest}") for path, digest in inputs.data_files.items()),
        ("Hash of all inputs", f"SHA-256 {inputs.sha256}"),
    ]
    return [(label, text) for label, text in rows if text]


def changes(report: Report) -> str:
    return ", ".join(f"{x.name} = {x.written}" for x in report.inputs.parameters if x.changed)


def parameter_text(parameter: Parameter, value: float, digits: int = 7) -> str:
    """A value in the form that the file gives the parameter."""
    as_percent = parameter.written.endswith("%") and not parameter.derived
    return f"{general(100 * value, digits)}%" if as_percent else general(value, digits)


def column_title(name: str) -> str:
    return _TITLES.get(name, name.capitalize())


def amount(value: float, currency: str, error: float = 0.0) -> str:
    """Such as "28.95 million EUR". A sum with a standard `error` ends at its first digit."""
    show, unit = short_money([value], error)
    return " ".join(filter(None, [show(to_error(value, error)), unit, currency]))


def in_units(currency: str, unit: str) -> str:
    """Such as "in EUR million", for a unit from `short_money`."""
    words = f"{currency} {unit}".strip() if currency else unit and f"{unit}s"
    return words and f"in {words}"


def caption(what: str, currency: str, unit: str) -> str:
    return ", ".join(filter(None, [what, in_units(currency, unit)])) + "."
