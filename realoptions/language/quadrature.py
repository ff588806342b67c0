"""A chance given as a continuous distribution, which sets the variable that the chance is named after."""

from dataclasses import dataclass
from operator import itemgetter

from pydantic import Field

from realoptions.arrays import Floats
from realoptions.errors import warn
from realoptions.language.chance import Chance, Outcome
from realoptions.language.distributions import continuous
from realoptions.language.document import Text
from realoptions.language.file_schema import DistributionSpec
from realoptions.language.formula import Formula, parse_formula
from realoptions.language.schema import variable_name
from realoptions.language.scope import Scope

_OUTCOMES = {2: ("low", "high"), 3: ("low", "middle", "high")}
_LOPSIDED = 0.85


class PointsSpec(DistributionSpec):
    """A continuous distribution, as a few outcomes with the same moments."""

    points: int = Field(3, ge=2, le=15, description="How many outcomes, from 2 to 15. Default: 3.")

    def chance(self, name: Text) -> Chance:
        variable = str(variable_name(name))
        keys = self.given | dict.fromkeys(self.implied, parse_formula(variable, name.place, variable))
        inputs = {f"distribution.{key}": formula for key, formula in keys.items()}

        def found(key: str) -> Formula:
            """What `resolve` works out from the inputs."""
            return Formula(key, name.place, variable, frozenset(inputs), itemgetter(key))

        labels = _OUTCOMES.get(self.points) or [f"point_{n + 1}" for n in range(self.points)]
        outcomes = [Outcome(x, found(f"chance of {x}"), {variable: found(f"value at {x}")}) for x in labels]
        return _Discretised(name.place, outcomes, inputs, spec=self)


@dataclass(frozen=True, kw_only=True)
class _Discretised(Chance):
    spec: PointsSpec

    def resolve(self, scope: Scope, name: str) -> tuple[list[Floats], list[Scope]]:
        numbers = {key.partition(".")[2]: scope.number(formula) for key, formula in self.inputs.items()}
        values, shares = continuous(self.spec, numbers, scope, self.place).discretise(self.spec.points)
        if not scope.audit.trials and shares.max() > _LOPSIDED:
            warn(
                f"'{name}' is so skewed that one point takes {shares.max():.0%} of the probability, and more "
                "points help little. Make its log the chance, as a normal, and use exp() of that.",
                self.place,
            )
        for outcome, value, share in zip(self.outcomes, values, shares, strict=True):
            scope = scope.having({f"value at {outcome.name}": value, f"chance of {outcome.name}": share})
        return super().resolve(scope, name)
