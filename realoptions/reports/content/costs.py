"""What each cost item, and each year's cash, is expected to come to under the policy.

One path would not do: where outcomes are equally likely, the first is often the most optimistic.
"""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from typing import get_args

import numpy as np

from realoptions.arrays import Floats, Ints
from realoptions.farm.cashflow import COSTS, Group
from realoptions.model.base import Model


@dataclass(frozen=True)
class Cost:
    group: str
    name: str
    total: float
    present_value: float
    per_mwh: float | None  # its part of the LCoE, which is the expected cost over the expected energy


@dataclass(frozen=True, eq=False)
class Expected:
    """Where it is best not to start, these are the figures of starting anyway."""

    costs: list[Cost]  # the largest first
    years: Ints
    items: Mapping[str, Floats]  # yearly cash, by `group.name`


def expected_costs(plan: Model) -> list[Cost]:
    return expected(plan).costs


def expected(plan: Model) -> Expected:
    sums, mwh = defaultdict[tuple[str, str], Floats](lambda: np.zeros(4)), 0.0
    yearly = defaultdict[str, defaultdict[int, float]](lambda: defaultdict(float))
    for cash, weight in plan.solved.require_accounts().expected():
        for line in cash.lines:
            amounts = np.broadcast_to(weight * line.amount, weight.shape)[:, 0]
            profile = np.broadcast_to(line.profile, (*weight.shape, cash.discount.shape[-1]))[:, 0]
            for year, mean in enumerate(np.einsum("c,cy->y", amounts, profile).tolist(), cash.first_year):
                yearly[f"{line.group}.{line.name}"][year] += mean
        energy = cash.present(cash.energy_mwh)
        mwh += (weight * energy).sum()
        for line in (line for line in cash.lines if line.group in COSTS):
            paid, present = -line.amount * line.profile.sum(axis=-1), -cash.present(line)
            # As in any LCoE here, a share of revenue is charged at the LCoE itself.
            levelised = (present, 0) if line.revenue_share is None else (0, line.revenue_share * energy)
            sums[line.group, line.name] += [(weight * x).sum() for x in (paid, present, *levelised)]
    _, _, fixed, shared_mwh = sum(sums.values(), np.zeros(4))
    lcoe = fixed / (mwh - shared_mwh) if mwh > shared_mwh else None
    costs = [
        Cost(*key, paid, present, None if lcoe is None else (own + lcoe * share) / mwh)
        for key, (paid, present, own, share) in sums.items()
        if paid or present
    ]
    met = {year for own in yearly.values() for year in own}
    years = np.arange(min(met, default=0), max(met, default=-1) + 1)
    names = sorted(yearly, key=lambda name: get_args(Group).index(name.partition(".")[0]))
    items = {name: np.array([yearly[name][year] for year in years.tolist()]) for name in names}
    return Expected(sorted(costs, key=lambda cost: -cost.present_value), years, items)
