"""Strategies as a table."""

from collections.abc import Collection, Mapping, Sequence
from itertools import groupby
from typing import TYPE_CHECKING

import numpy as np

from realoptions.analysis.compare import Comparison, Profile
from realoptions.analysis.profiles import RiskProfiles
from realoptions.model.base import OPTIMAL
from realoptions.views import funding
from realoptions.views.charts import DASHES, add_axes, literal, money_axis, new_figure
from realoptions.views.numbers import (
    capitalised,
    chance,
    chances,
    listed,
    money_scale,
    outcome_name,
    percent,
    short_money,
)
from realoptions.views.picture import GREY
from realoptions.views.terminal import page, paragraph, table, title

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MAX_ROWS = 40
_MAX_CURVES = 12
_MAX_NAMED = 3
_MAX_STEPS = 1000


def comparison_text(result: Comparison) -> str:
    bases = [model.basis for model in result.models]
    blocks, headers = [], set[str]()
    for (name, group), model in zip(
        groupby(result.strategies, key=lambda x: x.model), result.models, strict=True
    ):
        profiles = list(group)
        header, rows, unit = comparison_rows(profiles, result.tail, model.amounts)
        blocks += [title(name, model.basis, unit and f"in {unit}s"), table(header, rows)]
        blocks.append(paragraph(repeats_note(profiles, result.tail, model.amounts)))
        blocks.append(
            "\n".join(paragraph(f"- {line}", indent=2, hang=2) for line in dominance_lines(profiles))
        )
        blocks += _funding(profiles)
        headers.update(header)
    notes = [comparison_note(result.tail, headers)]
    if any(x.name == "build everything" and x.funding for x in result.strategies):
        notes.append("To build is to take a stage's option with the most MW, or the first written of equals.")
    if any(x.funding for x in result.strategies):
        notes.append(funding.MEANING)
    if any("risk-neutral" in basis for basis in bases):
        notes.append("A lattice's chances are risk-neutral: they price the risk, and do not forecast it.")
        if not all(x.distribution.exact for x in result.strategies):
            notes.append("Its spread comes from a seeded sample of paths, which cannot show dominance.")
    if any(x.standard_error for x in result.strategies):
        notes.append("± is the standard error. The spread comes from scenarios, which cannot show dominance.")
    return page(*blocks, paragraph(" ".join(notes)))


def comparison_rows(
    profiles: Sequence[Profile], tail: float, amounts: str
) -> tuple[list[str], list[list[str]], str]:
    """The header, the rows and the unit of money for one model's strategies.

    Strategies with the same outcomes share a row, and a column that only repeats another is left out.
    """
    columns, unit = _columns(profiles, tail, amounts)
    kept = {name: cells for name, cells in columns.items() if name not in _repeats(columns)}
    if "Value" in kept:
        kept = {"Value": kept.pop("Value"), **kept}
    names = [" = ".join(x.name for x in group) for group in _distinct(profiles)]
    return ["Strategy", *kept], [list(row) for row in zip(names, *kept.values(), strict=True)], unit


def repeats_note(profiles: Sequence[Profile], tail: float, amounts: str) -> str:
    """Which columns `comparison_rows` leaves out, and what each of them equals."""
    repeats = _repeats(_columns(profiles, tail, amounts)[0])
    same = [f"{name} equals {first}" for name, first in repeats.items() if name != "Value"]
    return f"Not shown again: {listed(same)}." if same else ""


def _repeats(columns: Mapping[str, list[str]]) -> dict[str, str]:
    firsts = {name: next(x for x in columns if columns[x] == cells) for name, cells in columns.items()}
    return {name: first for name, first in firsts.items() if first != name}


def _columns(profiles: Sequence[Profile], tail: float, amounts: str) -> tuple[dict[str, list[str]], str]:
    shown, error = [group[0] for group in _distinct(profiles)], max(x.standard_error for x in profiles)
    sums = [x for own in shown for x in (own.mean, own.p10, own.p90, own.worst, own.capital, own.value)]
    show, unit = short_money(sums, error)
    columns = {
        f"Expected {outcome_name(amounts)}": [show(x.mean) for x in shown],
        "Value": [show(x.value) for x in shown],
        "±": [_error(x.standard_error, max(map(abs, sums))) for x in shown] if error else [],
        "Chance of loss": [percent(x.p_loss) for x in shown],
        "P10": [show(x.p10) for x in shown],
        "P50": [show(x.p50) for x in shown],
        "P90": [show(x.p90) for x in shown],
        "Worst": [show(x.worst) for x in shown] if not error else [],  # that of a sample says little
        f"CVaR {chance(tail)}": [show(x.cvar) for x in shown],
        "Capital": [show(x.capital) for x in shown],
    }
    if amounts != "value":  # a cost is no loss, and neither it nor a score commits capital
        del columns["Chance of loss"], columns["Capital"]
    return {name: cells for name, cells in columns.items() if cells}, unit


def _error(error: float, largest: float) -> str:
    """To one digit, in the table's unit. An error that is only rounding is 0."""
    if error < 1e-6 * largest:
        return "0"
    one_digit = float(f"{error / money_scale([largest])[0]:.1g}")
    return f"{one_digit:,.15g}"


def dominance_lines(profiles: Sequence[Profile]) -> list[str]:
    """A sentence for each strategy that others beat whatever the reader's taste for risk."""
    shown = [group[0] for group in _distinct(profiles)]
    lines = []
    for profile in shown:
        clauses = []
        for others, who in (
            (profile.dominated_by, "everyone"),
            (profile.riskier_than, "anyone averse to risk"),
        ):
            if names := [x.name for x in shown if x.name in others]:
                more = [f"{len(names) - _MAX_NAMED} more"] if len(names) > _MAX_NAMED + 1 else []
                clauses.append(f"than {listed(names[:_MAX_NAMED] + more if more else names)} for {who}")
        if clauses:
            lines.append(f"{profile.name} is worse {', and '.join(clauses)}.")
    return lines


def comparison_note(tail: float, header: Collection[str]) -> str:
    meanings = {
        "P10": "One outcome in ten is at or below P10.",
        f"CVaR {chance(tail)}": f"CVaR is the mean of the worst {chance(tail)}.",
        "Capital": "Capital is the expected sum committed.",
    }
    return " ".join(text for name, text in meanings.items() if name in header)


def funding_rows(profiles: Sequence[Profile]) -> tuple[list[str], list[list[str]], str]:
    """Peak funding for each of one model's strategies. There are no rows if none needs any."""
    peaks = {" = ".join(x.name for x in own): own[0].funding for own in _distinct(profiles)}
    needing = {name: peak for name, peak in peaks.items() if peak and peak.values[-1] > 0}
    if not needing:
        return [], [], ""
    largest = max(needing.values(), key=lambda peak: float(peak.values[-1]))
    show, unit = funding.funding_format(largest)
    rows = [[name, *(show(x) for _, x in funding.peak_rows(peak))] for name, peak in needing.items()]
    return ["Peak funding", *(name for name, _ in funding.peak_rows(largest))], rows, unit


def _funding(profiles: Sequence[Profile]) -> list[str]:
    """Every strategy's peak funding, and the stages of the first that needs any."""
    header, rows, unit = funding_rows(profiles)
    own = next((x for x in profiles if x.funding_by_stage), None)
    if not rows or own is None or own.funding is None:
        return []
    show, own_unit = funding.funding_format(own.funding)
    lead = f"Cash needed by stage under '{own.name}'{own_unit and f', in {own_unit}s'}:"
    header[0] += unit and f" ({unit}s)"
    return [
        table(header, rows),
        f"{paragraph(lead)}\n{table(*funding.stage_rows(own.funding_by_stage, show))}",
    ]


def profiles_text(result: RiskProfiles) -> str:
    blocks, models = [], result.comparison.models
    for (name, frame), model in zip(result.profiles.groupby("model", sort=False), models, strict=True):
        show, unit = short_money(frame["npv"])
        blocks.append(title(str(name), model.basis, unit and f"in {unit}s"))
        header = [capitalised(outcome_name(model.amounts)), "Chance", "At or below"]
        for strategy, own in frame.groupby("strategy", sort=False):
            cells = own[["npv", "probability", "cumulative"]].to_numpy()[:_MAX_ROWS]
            shares = chances(cells[:, 1].tolist())
            rows = [[show(npv), x, chance(below)] for (npv, _, below), x in zip(cells, shares, strict=True)]
            left_out = len(own) - len(rows)
            more = f"\n  ... and {left_out:,} more; --csv gives them all" if left_out else ""
            blocks.append(f"{paragraph(f'{strategy}:')}\n{table(header, rows, ())}{more}")
    return page(*blocks)


def profile_figure(result: Comparison) -> "Figure":
    """Each strategy's cumulative distribution, with a panel and a currency for each model."""
    models = [(name, list(group)) for name, group in groupby(result.strategies, key=lambda x: x.model)]
    figure = new_figure("Risk profiles", width=8.5, height=0.6 + 3.6 * len(models))
    currencies = [model.currency for model in result.models]
    for index, ((model, profiles), currency) in enumerate(zip(models, currencies, strict=True)):
        axes, curves = add_axes(figure, len(models), 1, index + 1), _distinct(profiles)
        for number, (x, *same) in enumerate(curves[:_MAX_CURVES]):
            values, below = x.distribution.values, np.cumsum(x.distribution.probabilities)
            if len(values) > _MAX_STEPS:  # finer steps could not be seen
                kept = np.unique(np.searchsorted(below, np.linspace(0, below[-1], _MAX_STEPS)))
                kept = kept if x.distribution.exact else kept[1:-1]  # a sample's ends are strays
                values, below = values[kept], below[kept]
            label = "\n= ".join(literal(profile.name, 28) for profile in (x, *same[:3]))
            (curve,) = axes.step(np.append(values[0], values), np.append(0, below), where="post", label=label)
            if x.name == OPTIMAL:  # others often run along it
                curve.set(color="#CFCFCF", linewidth=6, solid_capstyle="butt")
            else:
                curve.set(linestyle=DASHES[number % len(DASHES)])
        axes.axvline(0, color=GREY, linewidth=0.6, zorder=1)
        axes.set_title(literal(model, 70), loc="left", fontsize=10)
        outcome = outcome_name(result.models[index].amounts)
        axes.set_ylabel(f"Chance of this {outcome} or less")
        axes.yaxis.set_major_formatter("{x:.0%}")
        money_axis(axes.xaxis, capitalised(outcome), axes.get_xlim(), currency)
        heading = f"The first {_MAX_CURVES} of {len(curves)}" if len(curves) > _MAX_CURVES else None
        axes.legend(title=heading, loc="upper left", bbox_to_anchor=(1, 1), frameon=False, fontsize=9)
    return figure


def _distinct(profiles: Sequence[Profile]) -> list[list[Profile]]:
    """Groups of strategies that have the same outcomes, and commit the same capital."""
    groups: dict[bytes, list[Profile]] = {}
    for x in profiles:
        outcomes = np.array([x.distribution.values, x.distribution.probabilities], np.float32)
        groups.setdefault(outcomes.tobytes() + np.float32(x.capital).tobytes(), []).append(x)
    return list(groups.values())
