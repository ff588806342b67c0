"""The cards of the page's tree, and what each shows when it is chosen."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from realoptions.model.tree.sketch import Twig
from realoptions.reports.content.flows import ENERGY
from realoptions.reports.content.tree import Explorer
from realoptions.reports.formats.words import Table, caption, column_title, in_units
from realoptions.views.numbers import chance, fixed, money, percent, short_money


@dataclass(frozen=True)
class Card:
    twig: Twig
    value: str
    is_open: bool
    route: str
    facts: Sequence[tuple[str, str]]
    table: int  # its place in `Cards.tables`, where nodes with the same flows share one
    children: list["Card"] = field(default_factory=list)


@dataclass(frozen=True)
class Cards:
    root: Card
    unit: str
    tables: Sequence[Table]
    folded: bool


def cards(explorer: Explorer, measure: str) -> Cards:
    twigs, currency = explorer.sketch.twigs, explorer.sketch.model.currency
    short, unit = short_money(twig.value for twig in twigs)
    by_edges: dict[tuple[int, ...], Card] = {}
    tables: dict[Table, int] = {}
    for index, twig in enumerate(twigs):
        steps = [*(by_edges[twig.edges[:n]].twig for n in range(1, len(twig.edges))), twig][: len(twig.edges)]
        table = _years(explorer, index) if explorer.flows else _payoffs(steps, twig, currency)
        card = by_edges[twig.edges] = Card(
            twig=twig,
            value=short(twig.value),
            is_open=twig.edges in explorer.unfolded,
            route=" > ".join(step.branch for step in steps) or "The start",
            facts=_facts(explorer, twig, steps, measure),
            table=tables.setdefault(table, len(tables)),
        )
        if twig.edges:
            by_edges[twig.edges[:-1]].children.append(card)
    return Cards(by_edges[()], in_units(currency, unit), list(tables), explorer.sketch.folded)


def _facts(explorer: Explorer, twig: Twig, steps: Sequence[Twig], measure: str) -> list[tuple[str, str]]:
    lcoe, irr = explorer.returns.get(twig.edges, (math.nan, math.nan))
    reach = math.prod(step.probability for step in steps if step.probability is not None)
    worth = f"{money([twig.value])(twig.value)} {explorer.sketch.model.currency}"
    facts = [
        (True, "Total of this path" if twig.kind == "terminal" else measure.capitalize(), worth),
        (steps, "Chance, given these choices", chance(reach)),
        (steps, "On the policy", "no" if twig.detours else "yes"),
        (twig.kind == "decision", f"Choice at {twig.name}", twig.plan),
        (not math.isnan(lcoe), "Cost of energy per MWh", fixed(1)(lcoe)),
        (not math.isnan(irr), "Rate of return (IRR)", percent(irr)),
        (twig.left_out, "Paths from here, not all drawn", f"{twig.paths:,}"),
    ]
    return [(label, text) for shown, label, text in facts if shown]


def _years(explorer: Explorer, index: int) -> Table:
    twig, currency = explorer.sketch.twigs[index], explorer.sketch.model.currency
    columns = {name: values[index] for name, values in explorer.flows.items() if values[index].any()}
    ahead = twig.kind != "terminal"
    if "net" not in columns:
        later = ", and the policy commits none later" * (ahead and explorer.expected)
        return Table(f"No cash is committed up to here{later}.")
    show, unit = short_money(x for name, values in columns.items() if name != ENERGY for x in values)
    formats = [fixed(0) if name == ENERGY else show for name in columns]
    rows = [
        (str(year), *(form(x) if x else "" for form, x in zip(formats, values, strict=True)))
        for year, values in zip(explorer.years, np.transpose(list(columns.values())), strict=True)
        if values.any()
    ]
    what = "Yearly cash flows of this path"
    if ahead and explorer.expected:
        what = "Yearly cash flows: those committed up to here, and the average of what the policy adds later"
    elif ahead:
        what = "Yearly cash flows committed up to here (the tree is too large to add those still to come)"
    total = ("Total", *(form(values.sum()) for form, values in zip(formats, columns.values(), strict=True)))
    return Table(caption(what, currency, unit), ("Year", *map(column_title, columns)), tuple(rows), total)


def _payoffs(steps: Sequence[Twig], twig: Twig, currency: str) -> Table:
    later = twig.value - sum(step.payoff for step in steps)
    show = money([twig.value, later, *(step.payoff for step in steps)])
    rows = [(x.branch, "" if x.probability is None else chance(x.probability), show(x.payoff)) for x in steps]
    rows += [("Value of what follows", "", show(later))] * (twig.kind != "terminal")
    return Table(
        caption("Payoffs along the path", currency, ""),
        ("Branch", "Chance", "Payoff"),
        tuple(rows),
        ("Total", "", show(twig.value)),
    )
