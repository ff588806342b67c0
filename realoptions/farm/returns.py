"""What the flows of one path ask of their owner, and return.

Each function takes all the parks and payments of a path. Their leading axes, such as one for trials,
broadcast against each other and give the shape of the result.
"""

from collections.abc import Sequence

import numpy as np

from realoptions.arrays import Floats
from realoptions.farm.cashflow import CashFlow, without_rounding
from realoptions.finance.irr import irr
from realoptions.finance.metrics import deepest_deficit


def years_of(flows: Sequence[CashFlow]) -> range:
    """From the first year of any flow to the last."""
    first = min((flow.first_year for flow in flows), default=0)
    return range(first, max((flow.first_year + flow.discount.shape[-1] for flow in flows), default=1))


def yearly_net(flows: Sequence[CashFlow], years: range | None = None) -> Floats:
    """The owner's cash, of shape (..., years). The default years are `years_of(flows)`."""
    years, nets = years or years_of(flows), [flow.net() for flow in flows]
    cash = np.zeros((*np.broadcast_shapes(*(net.shape[:-1] for net in nets)), len(years)))
    for flow, net in zip(flows, nets, strict=True):
        start = flow.first_year - years.start
        cash[..., start : start + net.shape[-1]] += net
    return without_rounding(cash)


def equity_irr(flows: Sequence[CashFlow]) -> Floats:
    """The IRR of the owner's cash, after any loans; NaN where there is none."""
    return irr(yearly_net(flows)).rate


def project_irr(flows: Sequence[CashFlow]) -> Floats:
    """The IRR if nothing were borrowed; NaN where there is none."""
    return equity_irr([flow.without_loans() for flow in flows])


def peak_funding(flows: Sequence[CashFlow]) -> Floats:
    """The most that the owner is ever out of pocket, undiscounted."""
    return deepest_deficit(yearly_net(flows))
