"""A solved lattice: its value, its exercise boundary, and the spread of its outcomes."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from realoptions.lattice.boundary import triggers
from realoptions.lattice.fixed import best_fixed
from realoptions.lattice.induction import WAIT, Project, first_choices
from realoptions.lattice.paths import Paths, follow
from realoptions.lattice.prices import Lattice
from realoptions.model.base import BEST_FIXED, Appraisal
from realoptions.model.boundary import Boundary, Threshold
from realoptions.model.lattice.file import LatticeModel
from realoptions.model.lattice.sketch import LatticeSketch, sketch_lattice
from realoptions.model.solved import FixedPlan, Route, Solved
from realoptions.tree.distribution import Distribution


@dataclass(frozen=True, eq=False)
class SolvedLattice(Solved):
    """Its value is exact, even where its outcomes are a sample."""

    model: LatticeModel
    lattice: Lattice
    project: Project

    rounding = 1e-7

    @cached_property
    def _appraisal(self) -> Appraisal:
        if self.strategy == self.model.strategy:
            return self.model.appraise({})
        choices = first_choices(self.lattice, self.project)  # a fixed plan, which leaves nothing to choose
        return Appraisal(np.max(list(choices.values()), axis=0), {})

    @property
    def value(self) -> float:
        return float(self._appraisal.value.item())

    @property
    def breakeven_digits(self) -> int:
        if not self.lattice.smooth:
            return super().breakeven_digits
        return 3 if any(switch.dates.between for switch in self.project.switches) else 4

    @property
    def options(self) -> Mapping[str, float]:
        return {name: worth.item() for name, worth in self._appraisal.options.items()}

    @property
    def best(self) -> tuple[str, ...]:
        value, options = self.value, list(self.options.items())
        return tuple(name for name, worth in reversed(options) if value - worth <= 1e-10 * abs(value))

    @property
    def leaves(self) -> int:
        """The nodes of the last step."""
        return self.lattice.step_of(self.project.years) + 1

    @property
    def boundary(self) -> Boundary:
        lattice, project, base_year = self.lattice, self.project, self.model.spec.base_year
        thresholds = []
        for x in triggers(lattice, project):
            history = project.states[x.state]
            built = tuple(base_year + year for year in history.values() if year is not None)
            year = round(base_year + x.year, 9)
            thresholds.append(Threshold(x.option, tuple(history), built, year, x.above, x.below))
        used = {threshold.option for threshold in thresholds}
        never = tuple(dict.fromkeys(x.name for x in project.switches if x.name not in used))
        today, steps = float(np.max(lattice.price)), lattice.step_of(project.years)
        return Boundary(self.model.quantity, base_year, today, steps, tuple(thresholds), never)

    @cached_property
    def _followed(self) -> Paths:
        return follow(self.lattice, self.project)

    @cached_property
    def distribution(self) -> Distribution:
        return Distribution.of(self._followed.npv, self._followed.chance, self._followed.exact)

    @property
    def sampled(self) -> bool:
        return not self._followed.exact

    @property
    def mean(self) -> float:
        return self.value

    @property
    def capital(self) -> float:
        return float(self._followed.chance @ self._followed.capital)

    @property
    def fixed_plan(self) -> FixedPlan:
        fixed, by_year = self._fixed, dict[str, list[str]]()
        for switch in fixed.project.switches:
            year = self.model.spec.base_year + switch.dates.years[0]
            by_year.setdefault(f"year {year:g}", []).append(switch.name)
        choices = {year: " and ".join(names) for year, names in by_year.items()}
        return FixedPlan(fixed.value, choices or {"every date": WAIT})

    @cached_property
    def _fixed(self) -> Self:
        return replace(self, strategy=BEST_FIXED, project=best_fixed(self.lattice.coarse, self.project))

    def under_fixed_plan(self) -> Self:
        return self._fixed

    @property
    def committed_strategy(self) -> str:
        return self.model.strategy_names[-1]

    def sketch(
        self, *, depth: int | None = None, policy_only: bool = False, subtree: Route = ()
    ) -> LatticeSketch:
        return sketch_lattice(self.model, depth=depth, policy_only=policy_only, subtree=subtree)
