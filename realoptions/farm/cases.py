"""Single cases, and means over cases, of a cash flow that was worked out for many paths and columns."""

from collections.abc import Iterator, Mapping
from dataclasses import fields, is_dataclass, replace
from typing import Any

import numpy as np

from realoptions.arrays import Floats, Ints, Number
from realoptions.farm.cashflow import CashFlow, CompanyFlow, Line, Stream

_MOST_RATES = 64


def pick_cases(flow: CashFlow, rows: Ints, columns: Ints) -> CashFlow:
    """The flow with one row for each pair of a row and a column, and a single column.

    Throughout a flow, and the park and terms behind it, an array of two or more axes begins with rows and
    columns. An array of fewer is the same in every case.
    """
    picked: dict[int, Any] = {}  # so that lines which share a profile still do

    def from_array(values: Any) -> Any:
        if values.ndim < 2 or values.shape[:2] == (1, 1):
            return values
        return values[np.minimum(rows, len(values) - 1), np.minimum(columns, values.shape[1] - 1)][:, None]

    def pick(part: Any) -> Any:
        if isinstance(part, np.ndarray):
            if id(part) not in picked:
                picked[id(part)] = from_array(part)
            return picked[id(part)]
        if is_dataclass(part) and not isinstance(part, type):
            return replace(part, **{x.name: pick(getattr(part, x.name)) for x in fields(part) if x.init})
        if isinstance(part, Mapping):
            return {name: pick(x) for name, x in part.items()}
        if isinstance(part, list | tuple):
            return type(part)(map(pick, part))
        if callable(part):
            return lambda *arguments: from_array(np.asarray(part(*arguments)))
        return part

    cases: CashFlow = pick(flow)
    return cases


def mean_flows(flow: CashFlow, weight: Floats) -> Iterator[CompanyFlow]:
    """The weighted sum over cases, of shape (cases, 1), as one flow for each discount rate.

    Where a rate differs in almost every case, near rates are pooled.
    """
    years = flow.discount.shape[-1]
    discount = np.broadcast_to(flow.discount, (*weight.shape, years))[:, 0]
    rates, rank = np.unique(discount[:, -1], return_inverse=True)
    group = rank * min(len(rates), _MOST_RATES) // len(rates)
    unborrowed = flow.without_loans()
    for own in (weight[:, 0] * (group == number) for number in range(group.max() + 1)):
        mean = _weighted(flow, own, own @ discount / own.sum())
        yield (
            mean
            if unborrowed is flow
            else replace(mean, unborrowed=_weighted(unborrowed, own, mean.discount))
        )


def _weighted(flow: CashFlow, weight: Floats, discount: Floats) -> CompanyFlow:
    def summed(stream: Stream, share: Number = 1.0) -> Floats:
        amounts = np.broadcast_to(stream.amount * share, (len(weight), 1))[:, 0]
        profiles = np.broadcast_to(stream.profile, (len(weight), 1, len(discount)))[:, 0]
        yearly: Floats = np.einsum("c,cy->y", weight * amounts, profiles)
        return yearly

    def share_of_revenue(line: Line) -> float | None:
        if line.revenue_share is None:
            return None
        return float(summed(flow.energy_mwh, line.revenue_share) @ discount / (energy @ discount or 1))

    energy = summed(flow.energy_mwh)
    lines = tuple(Line(1.0, summed(x), x.group, x.name, share_of_revenue(x)) for x in flow.lines)
    return CompanyFlow(flow.first_year, lines, Stream(1.0, energy), discount)
