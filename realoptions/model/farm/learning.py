"""How far costs have fallen along a path, for the farms that share one technology."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from realoptions.arrays import Floats
from realoptions.errors import InputError
from realoptions.farm.scale import learning_step, mean_on_curve
from realoptions.language.document import Text
from realoptions.language.formula import Formula
from realoptions.language.scope import Scope
from realoptions.model.farm.finance import TariffTiersSpec
from realoptions.model.farm.schema import FarmSpec, ItemSpec

PARK_MW = "park MW"
"""The size of the park in hand. The spaces in such names keep them apart from users' variables."""
_ZERO, _ONE = np.zeros((1, 1)), np.ones((1, 1))


@dataclass(frozen=True, eq=False)
class Technology:
    """One count of MW, and a learning curve for each progress ratio that its farms name."""

    name: str
    farms: Sequence[FarmSpec]

    @property
    def built(self) -> str:
        """The variable that counts the MW."""
        return f"{self.name} MW built".lstrip()

    @cached_property
    def reads(self) -> frozenset[str]:
        """What is carried along the path, and the variables that carrying it on needs."""
        names = [name for ratio in self._ratios.values() for name in ratio.names]
        return frozenset([self.built, *self._ratios, *names])

    @cached_property
    def before_park(self) -> frozenset[str]:
        """The variables in which `add` keeps the state before the park, for a mean along the curve."""
        learning = self.farms[0].learning
        averages = learning is not None and learning.cost_of == "average"
        return frozenset(f"{name} before" for name in self._ratios if averages)

    def start(self, scope: Scope) -> Scope:
        """The state before anything is built. Paths merge more often if MW are counted only where needed."""
        counted = self._ratios or any(isinstance(x.revenue.tariff, TariffTiersSpec) for x in self.farms)
        return scope.having({self.built: _ZERO, **dict.fromkeys(self._ratios, _ONE)}) if counted else scope

    def add(self, farm: FarmSpec, scope: Scope) -> dict[str, Floats]:
        """The variables that change when the park in hand is added. `scope` has its `mw` and `units`."""
        if self.built not in scope.variables:
            return {}
        mw, earlier_mw = scope.variables[PARK_MW], scope.variables[self.built]
        state = {self.built: earlier_mw + mw}
        for name, ratio in self._ratios.items():
            installed_mw, reference_mw = _marks(farm, scope, earlier_mw)
            step = learning_step(installed_mw, mw, reference_mw, scope.number(ratio))
            state[name] = scope.variables[name] * step
            if self.before_park:
                state[f"{name} before"] = scope.variables[name]
        return state

    def earlier_mw(self, scope: Scope) -> Floats:
        """The MW built before the park in hand, once that has been added."""
        mw = scope.variables[PARK_MW]
        return scope.variables.get(self.built, mw) - mw

    def factor(self, farm: FarmSpec, scope: Scope, item: object = None) -> Floats:
        """What learning multiplies a cost of the park in hand by. It is 0 for a park of 0 MW."""
        factor = _ONE
        if learning := farm.learning:
            own_ratio, own_floor = (
                (item.progress_ratio, item.floor) if isinstance(item, ItemSpec) else (None, None)
            )
            ratio, floor = own_ratio or learning.progress_ratio, own_floor or learning.floor
            name, lowest = self._curve(ratio), scope.number(floor) if floor else _ZERO
            if self.before_park:
                installed_mw, reference_mw = _marks(farm, scope, self.earlier_mw(scope))
                start, mw = scope.variables[f"{name} before"], scope.variables["mw"]
                factor = mean_on_curve(start, installed_mw, mw, reference_mw, scope.number(ratio), lowest)
            else:
                factor = np.maximum(scope.variables[name], lowest) if floor else scope.variables[name]
        exists = scope.variables[PARK_MW] > 0
        return factor if exists.all() else np.where(exists, factor, 0.0)

    def _curve(self, ratio: Formula) -> str:
        """The variable that holds how far costs with this progress ratio have fallen."""
        learning = self.farms[0].learning
        is_own = learning is None or _meaning(ratio) != _meaning(learning.progress_ratio)
        return f"{self.name} cost after learning{f' at {ratio.text}' if is_own else ''}".lstrip()

    @cached_property
    def _ratios(self) -> dict[str, Formula]:
        general = [farm.learning.progress_ratio for farm in self.farms if farm.learning]
        own = [item.progress_ratio for farm in self.farms for _, item in farm.items() if item.progress_ratio]
        return {self._curve(ratio): ratio for ratio in reversed([*general, *own])}


def technology_of(farm: FarmSpec) -> str:
    return farm.learning.technology if farm.learning else ""


def check_shared_learning(farms: Mapping[Text, FarmSpec]) -> Iterator[InputError]:
    """Farms on one curve must describe the same curve."""
    first: dict[str, Text] = {}
    for name, farm in farms.items():
        other = first.setdefault(technology_of(farm), name)
        ours, theirs = _terms(farm), _terms(farms[other])
        if differing := [key for key in {**ours, **theirs} if ours.get(key) != theirs.get(key)]:
            fault = f"their `{differing[0]}` differs" if ours and theirs else "only one has `learning`"
            yield InputError(
                f"'{name}' and '{other}' share one learning curve, but {fault}. Give both the same "
                "`learning`, or give each its own `technology` name under `learning`.",
                name.place,
            )


def _terms(farm: FarmSpec) -> dict[str, object]:
    terms = dict(farm.learning or ())
    if terms:
        terms["reference_mw"] = terms["reference_mw"] or farm.unit_mw
    return {key: _meaning(x) if isinstance(x, Formula) else x for key, x in terms.items()}


def _meaning(formula: Formula) -> str | float:
    """A key by which to compare formulas, under which `85%` and `0.85` are equal."""
    return "".join(formula.text.split()) if formula.names else formula.function({}).item()


def _marks(farm: FarmSpec, scope: Scope, earlier_mw: Floats) -> tuple[Floats, Floats]:
    """The MW installed before the park in hand, and those at which costs are as written."""
    assert farm.learning
    reference_mw = scope.number(farm.learning.reference_mw or farm.unit_mw)
    return scope.number(farm.learning.installed_mw) + earlier_mw, reference_mw
