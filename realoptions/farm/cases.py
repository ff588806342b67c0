"""Picking single cases out of a cash flow that was worked out for many paths and columns at once."""

from collections.abc import Mapping
from dataclasses import fields, is_dataclass, replace
from typing import Any

import numpy as np

from realoptions.arrays import Ints
from realoptions.farm.cashflow import CashFlow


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
