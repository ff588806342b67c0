"""Strategies as a table."""

from collections.abc import Sequence
from itertools import groupby
from typing import TYPE_CHECKING

import numpy as np

from realoptions.analysis.compare import Comparison, Profile
from realoptions.analysis.profiles import RiskProfiles
from realoptions.model.base import OPTIMAL
from realoptions.views.charts import DASHES, add_axes, literal, money_axis, new_figure
from realoptions.views.numbers import capitalised, chance, chances, outcome_name, percent, short_money
from realoptions.views.picture import GREY
from realoptions.views.terminal import page, paragraph, table, title

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MAX_ROWS = 40
_MAX_CURVES = 12


def comparison_text(result: Comparison) -> str:
    bases = [model.basis for model in result.models]
    blocks = []
    for (name, group), model in zip(
        groupby(result.strategies, key=lambda x: x.model), result.models, strict=True
    ):
        header, rows, unit = comparison_rows(list(group), result.tail, model.amounts)
        blocks += [
            title(name, model.basis, unit and f"in {unit}s"),
            table(header, rows, left=(0, len(header) - 1)),
        ]
    notes = [comparison_note(result)]
    if any("risk-neutral" in basis for basis in bases):
        notes.append("A lattice's chances are risk-neutral: they price the risk, and do not forecast it.")
        if not all(x.distribution.exact for x in result.strategies):
            notes.append("Its spread comes from a seeded sample of paths, which cannot show dominance.")
    return page(*blocks, paragraph(" ".join(notes)))


def comparison_rows(
    profiles: Sequence[Profile], tail: float, amounts: str
) -> tuple[list[str], list[list[str]], str]:
    """The header, the rows and the unit of money for one model's strategies."""
    sums = [[x.mean, x.p10, x.p50, x.p90, x.worst, x.cvar, x.capital, x.value] for x in profiles]
    show, unit = short_money(value for row in sums for value in row)
    header = [
        "Strategy",
        f"Expected {outcome_name(amounts)}",
        "Loss",
        "P10",
        "P50",
        "P90",
        "Worst",
        f"CVaR {chance(tail)}",
        "Capital",
    ]
    rows = [
        [x.name, show(row[0]), percent(x.p_loss), *map(show, row[1:-1]), _beaten_by(x)]
        for x, row in zip(profiles, sums, strict=True)
    ]
    if amounts != "value":  # a cost is no loss, and neither it nor a score commits capital
        for line in (header, *rows):
            del line[8], line[2]
    if any(show(x.value) != show(x.mean) for x in profiles):
        header.insert(1, "Value")
        for row, profile in zip(rows, profiles, strict=True):
            row.insert(1, show(profile.value))
    return [*header, "Dominated by"], rows, unit


def comparison_note(result: Comparison) -> str:
    has_values = any(model.amounts == "value" for model in result.models)
    loss = "Loss is the chance of losing money. " if has_values else ""
    capital = "Capital is the expected sum committed. " if has_values else ""
    return (
        f"{loss}One outcome in ten is at or below P10. "
        f"CVaR is the mean of the worst {chance(result.tail)}. {capital}"
        "A dominated strategy is worse than the one named for everyone, or with * for everyone who is "
        "averse to risk; +2 means that two more dominate it."
    )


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
            more = f"\n  ... and {len(own) - len(rows):,} more; --csv gives them all" * (len(own) > len(rows))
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
    """Strategies with the same outcomes share a curve, since one would hide the other."""
    groups: dict[bytes, list[Profile]] = {}
    for x in profiles:
        outcomes = np.array([x.distribution.values, x.distribution.probabilities], np.float32)
        groups.setdefault(outcomes.tobytes(), []).append(x)
    return list(groups.values())


def _beaten_by(profile: Profile) -> str:
    names = [*profile.dominated_by, *(f"{name}*" for name in profile.riskier_than)]
    return f"{names[0]} +{len(names) - 1}" if len(names) > 1 else "".join(names)
