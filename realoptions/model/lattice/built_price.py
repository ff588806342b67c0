"""A farm whose capex is what was paid when building, whatever the price does afterwards."""

from dataclasses import replace
from functools import partial
from typing import Any, TypeVar

from pydantic import BaseModel

from realoptions.arrays import Floats
from realoptions.language.formula import Formula, Function, Variables
from realoptions.language.schema import formulas_in
from realoptions.model.farm.schema import FarmSpec

BUILT_PRICE = "price when built"
_Spec = TypeVar("_Spec", bound=BaseModel)


def reading_built_price(farm: FarmSpec) -> FarmSpec:
    """The farm with `price` read as `BUILT_PRICE` in its capex, and in the grant and reliefs on that."""
    tax = farm.tax and _rebound_keys(farm.tax, "depreciation", "investment_credit")
    return _rebound_keys(farm, "capex", "construction", "grant").model_copy(update={"tax": tax})


def reads_built_price(farm: FarmSpec) -> list[Formula]:
    return [formula for formula in formulas_in(farm) if BUILT_PRICE in formula.names]


def _rebound_keys(spec: _Spec, *keys: str) -> _Spec:
    changed = {key: _rebound(getattr(spec, key)) for key in keys if key in spec.model_fields_set}
    return spec.model_copy(update=changed)


def _rebound(part: Any) -> Any:
    if isinstance(part, Formula) and "price" in part.names:
        names = (part.names - {"price"}) | {BUILT_PRICE}
        return replace(part, names=names, function=partial(_at_built_price, part.function))
    if isinstance(part, BaseModel):
        return _rebound_keys(part, *part.model_fields_set)
    if isinstance(part, dict):
        return {key: _rebound(item) for key, item in part.items()}
    return [_rebound(item) for item in part] if isinstance(part, list) else part


def _at_built_price(function: Function, variables: Variables) -> Floats:
    return function({**variables, "price": variables[BUILT_PRICE]})
