"""The cards of the page's tree, and what each shows when it is chosen."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from realoptions.model.tree.sketch import Twig
from realoptions.reports.content.flows import ENERGY
from realoptions.reports.content.tree import Explorer
from realoptions.reports.formats.words import ReportTable, caption, column_title, in_units
from realoptions.views.beliefs import belief_words
from realoptions.views.numbers import chance, fixed, money, percent, short_money
from realoptions.views.tree import SAMPLED_NOTES, branch_shares


@dataclass(frozen=True)
class Card:
    twig: Twig
    index: int  # in the sketch
    steps: Sequence[Twig]  # those that lead here, this one included
    value: str
    is_open: bool
    share: str = ""  # the probability of its branch, if that leaves a chance
    children: list["Card"] = field(default_factory=list)

    @cached_property
    def shares(self) -> dict[Twig, str]:
        """The probability of each branch that leaves it."""
        return dict(zip(self.twig.children, branch_shares(self.twig), strict=True))

    @property
    def route(self) -> list[str]:
        return [step.branch for step in self.steps]


@dataclass(frozen=True)
class Cards:
    all: Sequence[Card]  # the root first
    unit: str
    folded: bool
    note: str = ""


@dataclass(frozen=True)
class Detail:
    title: str
    facts: Sequence[tuple[str, str]]
    table: ReportTable


def cards(explorer: Explorer) -> Cards:
    twigs, currency = explorer.sketch.twigs, explorer.sketch.model.currency
    short, unit = short_money((twig.value for twig in twigs), 10 * explorer.sketch.standard_error)
    root = Card(twigs[0], 0, [], short(twigs[0].value), () in explorer.unfolded)
    by_edges: dict[tuple[int, ...], Card] = {(): root}
    for index, twig in enumerate(twigs[1:], 1):
        parent = by_edges[twig.edges[:-1]]
        share = "" if twig.probability is None else parent.shares[twig]
        card = Card(
            twig, index, [*parent.steps, twig], short(twig.value), twig.edges in explorer.unfolded, share
        )
        by_edges[twig.edges] = card
        parent.children.append(card)
    note = " ".join(SAMPLED_NOTES) if explorer.sketch.mean_flows else ""
    return Cards(list(by_edges.values()), in_units(currency, unit), explorer.sketch.folded, note)


def detail(explorer: Explorer, card: Card, measure: str) -> Detail:
    currency = explorer.sketch.model.currency
    return Detail(
        title=" > ".join(filter(None, card.route)) or "The start",
        facts=_facts(explorer, card.twig, card.steps, measure),
        table=_years(explorer, card.index) if explorer.flows else _payoffs(card.steps, card.twig, currency),
    )


def _facts(explorer: Explorer, twig: Twig, steps: Sequence[Twig], measure: str) -> list[tuple[str, str]]:
    lcoe, irr = explorer.returns.get(twig.edges, (math.nan, math.nan))
    show = money([twig.value], 10 * explorer.sketch.standard_error)
    worth = f"{show(twig.value)} {explorer.sketch.model.currency}"
    facts = [
        (
            True,
            "Total of this path"
            if twig.kind == "terminal" and not explorer.sketch.mean_flows
            else measure.capitalize(),
            worth,
        ),
        (steps, "Chance, given these choices", chance(twig.reach)),
        (twig.year is not None, "Year", str(twig.year)),
        (steps, "On the policy", "no" if twig.detours else "yes"),
        (twig.kind == "decision", f"Choice at {twig.name}", twig.plan),
        *((True, f"Believed of {name}", words) for name, words in belief_words(twig.beliefs).items()),
        (not math.isnan(lcoe), "Cost of energy per MWh", fixed(1)(lcoe)),
        (not math.isnan(irr), "Rate of return (IRR)", percent(irr)),
        (twig.left_out and twig.paths, "Paths from here, not all drawn", f"{twig.paths:,}"),
    ]
    return [(label, text) for shown, label, text in facts if shown]


def _years(explorer: Explorer, index: int) -> ReportTable:
    twig, currency = explorer.sketch.twigs[index], explorer.sketch.model.currency
    columns = {name: values[index] for name, values in explorer.flows.items() if values[index].any()}
    ahead = twig.kind != "terminal"
    if "net" not in columns:
        later = ", and the policy commits none later" if ahead and explorer.expected else ""
        return ReportTable(f"No cash is committed up to here{later}.")
    show, unit = short_money(x for name, values in columns.items() if name != ENERGY for x in values)
    formats = [fixed(0) if name == ENERGY else show for name in columns]
    rows = [
        (str(year), *(form(x) if x else "" for form, x in zip(formats, values, strict=True)))
        for year, values in zip(explorer.years, np.transpose(list(columns.values())), strict=True)
        if values.any()
    ]
    what = "Yearly cash flows of this path"
    if explorer.sketch.mean_flows:
        what = "Yearly cash flows: the mean over the scenarios that come here"
    elif ahead and explorer.expected:
        what = "Yearly cash flows: those committed up to here, and the average of what the policy adds later"
    elif ahead:
        what = "Yearly cash flows committed up to here (the tree is too large to add those still to come)"
    total = ("Total", *(form(values.sum()) for form, values in zip(formats, columns.values(), strict=True)))
    return ReportTable(
        caption(what, currency, unit), ("Year", *map(column_title, columns)), tuple(rows), total
    )


def _payoffs(steps: Sequence[Twig], twig: Twig, currency: str) -> ReportTable:
    later = twig.value - sum(step.payoff for step in steps)
    show = money([twig.value, later, *(step.payoff for step in steps)])
    rows = [(x.branch, "" if x.probability is None else chance(x.probability), show(x.payoff)) for x in steps]
    if twig.kind != "terminal":
        rows.append(("Value of what follows", "", show(later)))
    return ReportTable(
        caption("Payoffs along the path", currency, ""),
        ("Branch", "Chance", "Payoff"),
        tuple(rows),
        ("Total", "", show(twig.value)),
    )
