"""What a model is worth, and what to do."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from realoptions.display import Result
from realoptions.loader import Source, load
from realoptions.model.base import Model
from realoptions.model.boundary import Boundary
from realoptions.model.sampling import Fan, Precision, Trigger
from realoptions.model.solved import Flexibility, Rule, Start
from realoptions.warned import with_warnings


@dataclass(frozen=True)
class Valuation(Result):
    name: str
    basis: str
    measure: str  # what `value` is, such as "expected value"
    strategy: str
    value: float
    leaves: int  # paths; for a lattice, the nodes of its last step
    decision: str | None  # the first option to take; None if the model begins with a chance
    best: tuple[str, ...]  # that option, and any that tie with it
    options: Mapping[str, float]
    policy: tuple[Rule, ...]
    flexibility: Flexibility | None
    if_started: Start | None
    criteria: Mapping[str, float] = field(default_factory=dict)  # under a two-criteria rule
    boundary: Boundary | None = None  # a lattice's policy, in place of `policy`
    standard_error: float = 0.0  # of `value`; 0 where it is exact
    precision: Precision | None = None
    triggers: tuple[Trigger, ...] = ()
    warnings: tuple[str, ...] = ()
    _model: Model | None = field(default=None, repr=False, compare=False)  # kept only if it has `fans`

    @property
    def fans(self) -> tuple[Fan, ...]:
        """How each moving forecast, the MW built and the cumulative cash may range, once started."""
        return self._model.solved.fans if self._model else ()


@with_warnings
def value(source: Source) -> Valuation:
    """Roll a model back: its value, the best option at each decision, and what flexibility adds."""
    model = load(source)
    solved = model.solved
    return Valuation(
        name=model.name,
        basis=model.basis,
        measure=model.measure,
        strategy=model.strategy,
        value=solved.value,
        leaves=solved.leaves,
        decision=next(iter(solved.best), None),
        best=solved.best,
        options=solved.options,
        policy=solved.policy,
        flexibility=solved.flexibility,
        if_started=solved.if_started,
        criteria=model.criteria,
        boundary=solved.boundary,
        standard_error=solved.standard_error,
        precision=solved.precision,
        triggers=solved.triggers,
        _model=model if solved.precision else None,
    )
