"""What each cost item is expected to come to under the policy.

One path would not do: where outcomes are equally likely, the first is often the most optimistic.
"""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from realoptions.arrays import Floats
from realoptions.farm.cashflow import COSTS
from realoptions.model.base import Model


@dataclass(frozen=True)
class Cost:
    group: str
    name: str
    total: float
    present_value: float
    per_mwh: float | None  # its part of the LCoE, which is the expected cost over the expected energy


def expected_costs(plan: Model) -> list[Cost]:
    """The largest first. Where it is best not to start, they are those of starting anyway."""
    sums, mwh = defaultdict[tuple[str, str], Floats](lambda: np.zeros(4)), 0.0
    for cash, weight in plan.solved.require_accounts().expected() if plan.farms else ():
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
    return sorted(costs, key=lambda cost: -cost.present_value)
