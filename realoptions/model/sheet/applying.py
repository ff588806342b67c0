"""A model with the values, ranges and notes of an inputs sheet.

A cell that repeats the model changes nothing. So a sheet that is given back unedited leaves each parameter
with its distribution, and a report with its hash.
"""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import TypeVar

from realoptions.errors import InputError, warn
from realoptions.language.document import Text
from realoptions.language.doubts import constant_value, doubt_of, relative_range, values_if_sound
from realoptions.language.file_schema import DistributionSpec, Uncertainty
from realoptions.language.formula import Formula, parse_formula
from realoptions.model.base import Model
from realoptions.model.sheet.cases import Case, SheetEntry
from realoptions.model.uncertainty import check_uncertainty

_M = TypeVar("_M", bound=Model)
_DIGITS_KEPT = 1e-14  # a spreadsheet keeps 15
_SUSPECT_RATIO = 90  # 8 for 8%, or 2.5 for 2.5 million


def stated_ends(spec: Uncertainty | None) -> tuple[Formula, Formula] | None:
    """What the columns `low` and `high` hold: a range, or the ends that fix a distribution's spread."""
    if not isinstance(spec, DistributionSpec):
        return spec
    return (spec.low, spec.high) if spec.low and spec.high and spec.is_set_by_its_ends else None


def with_case(model: _M, case: Case) -> _M:
    """Entries for parameters that the model lacks are passed over: they are another model's."""
    case = {name: entry for name, entry in case.items() if name in model.definitions}
    before = values_if_sound(model.definitions)
    values = {name: x.value for name, x in case.items() if _differs(x.value, model.definitions[name])}
    changed = model.with_parameters(values)
    for name in values:
        _warn_of_scale(name, changed.definitions[name], model.definitions[name], before.get(name, 0.0))
    after = values_if_sound(changed.definitions)
    ranges = {
        name: spec
        for name, entry in case.items()
        if (spec := _uncertainty(model, name, entry, before, after)) is not None
    }
    notes = {
        name: str(x.note)
        for name, x in case.items()
        if x.note and _as_cell(x.note) != _as_cell(model.notes.get(name, ""))
    }
    changed = replace(
        changed,
        uncertainty={**model.uncertainty, **ranges},
        notes={**model.notes, **notes},
        revised=model.revised.union(ranges, notes),
    )
    if ranges:
        check_uncertainty(changed)
    return changed


def _as_cell(text: str) -> str:
    return " ".join(text.replace('"', "'").split())


def _differs(cell: Text, own: Formula) -> bool:
    if not cell or _as_cell(cell) == _as_cell(own.text):
        return False
    given = constant_value(parse_formula(cell, cell.place, own.key))
    return not math.isclose(given, constant_value(own), rel_tol=_DIGITS_KEPT)


def _warn_of_scale(name: str, new: Formula, old: Formula, was: float) -> None:
    value = constant_value(new)
    if new.names or not value or not was or doubt_of(new, was):  # that doubt has had its warning
        return
    if old.text.endswith("%") and not new.text.endswith("%") and abs(value) > 1 >= abs(was):
        warn(f"{name} is read as {value:.0%}, in place of {old.text}. Is {new.text}% meant?", new.place)
    elif not 1 / _SUSPECT_RATIO < abs(value / was) < _SUSPECT_RATIO:
        warn(f"{name} is read as {value:.12g}, in place of {was:.12g}. Is it in the same unit?", new.place)


def _uncertainty(
    model: Model, name: str, entry: SheetEntry, before: Mapping[str, float], after: Mapping[str, float]
) -> Uncertainty | None:
    """The parameter's new range or distribution. None if the sheet leaves it as it is."""
    spec, cells = model.uncertainty.get(name), (entry.low, entry.high)
    own = stated_ends(spec)
    if not any(cells) or (own and not any(map(_differs, cells, own))):
        return None
    if not own and not all(cells):
        raise InputError(f"give '{name}' both `low` and `high`, or neither.", min(cells).place)
    low, high = (
        own[side] if own and not cell else parse_formula(cell, cell.place, name)
        for side, cell in enumerate(cells)
    )
    value = after.get(name, math.nan)
    low, high = relative_range(name, low, high, after.get(name, 0.0)) or (low, high)
    if constant_value(low) > constant_value(high):
        raise InputError(f"`low` is {low.text}, which is above `high`, {high.text}.", max(cells).place)
    if value < constant_value(low) or value > constant_value(high):
        warn(f"{name} is {value:.12g}, outside its range of {low.text} to {high.text}.", max(cells).place)
    if not isinstance(spec, DistributionSpec):
        return low, high
    if not own:
        cause = f"this range replaces the {spec.distribution} distribution of {name}, so it is not drawn."
        warn(f"{cause} Leave `low` and `high` blank to keep the distribution.", entry.low.place)
        return low, high
    peaks_at_value = spec.mode is not None and constant_value(spec.mode) == before.get(name)
    return spec.model_copy(update={"low": low, "high": high, "mode": None if peaks_at_value else spec.mode})
