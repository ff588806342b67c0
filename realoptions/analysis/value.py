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
    """What a model is worth and what to do, as `value` returns it. Sums are in the model's currency.

    Attributes
    ----------
    name, basis : str
        The model's name, and what kind of money its values are.
    measure : str
        What `value` is, such as "expected value" or "certainty equivalent".
    strategy : str
        The strategy that was followed. "optimal" is the best policy.
    value : float
        What the model is worth. With `debt`, this is the value of the equity.
    leaves : int
        The number of paths. For a lattice, the nodes of its last step; 0 where forecasts move.
    decision : str or None
        The first option to take. None if the model begins with a chance.
    best : tuple of str
        That option, and any that tie with it.
    options : dict of str to float
        The value of each first option. Empty if the model begins with a chance.
    policy : tuple of Rule
        What to do at each decision that is reached.
    flexibility : Flexibility or None
        What deciding along the way adds. None under a strategy, or if no plan can be fixed in advance.
    if_started : Start or None
        The best way to start, where it is best not to.
    criteria : dict of str to float
        Under a two-criteria rule, the expected value of each criterion.
    boundary : Boundary or None
        A lattice's policy, in place of `policy`.
    standard_error : float
        The sampling error of `value`. It is 0 unless forecasts move.
    precision : Precision or None
        Where forecasts move: how the value was sampled, and whether that settles the first decision.
    triggers : tuple of Trigger
        Where forecasts move: the prices at which to take each option, once started.
    fans : tuple of Fan
        Where forecasts move: how each forecast, the MW built and the cumulative cash may range, once
        started.
    warnings : tuple of str
        The text of each warning that was met on the way.

    Examples
    --------
    >>> import realoptions as ro
    >>> found = ro.value("wildcatter")
    >>> round(found.value, 1), found.decision, found.standard_error
    (22.5, 'test', 0.0)
    >>> moving = ro.value(ro.load("mothball", scenarios=256))
    >>> moving.decision, moving.precision.scenarios, moving.standard_error > 0
    ('run', 256, True)
    """

    name: str
    basis: str
    measure: str
    strategy: str
    value: float
    leaves: int
    decision: str | None
    best: tuple[str, ...]
    options: Mapping[str, float]
    policy: tuple[Rule, ...]
    flexibility: Flexibility | None
    if_started: Start | None
    criteria: Mapping[str, float] = field(default_factory=dict)
    boundary: Boundary | None = None
    standard_error: float = 0.0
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
    """Value a model, and find the best option at each decision.

    The model is rolled back from its last stage to its first. A chance is worth the mean of its outcomes,
    and a decision its best option. No decision sees an unknown, only the evidence so far. A plan with
    moving forecasts is valued on scenarios, so its value has a standard error. To change a parameter,
    follow a strategy or set the number of scenarios, pass the model through `load` first.

    Parameters
    ----------
    source : Model, dict, networkx.DiGraph, path or str
        A loaded model, a model as a dict or a graph, a file, or the name of a bundled model.

    Returns
    -------
    Valuation
        The value in the model's currency, the value of each first option, and the policy.

    Raises
    ------
    InputError
        If the model is faulty on any path. The message names the file, the line and the cause.

    References
    ----------
    A master's thesis on the Wello Penguin, sections 2.7 and 5.3, values a staged wave farm by such a tree.
    The bundled `penguin-belmullet` is its case.

    Examples
    --------
    >>> import realoptions as ro
    >>> found = ro.value("penguin-belmullet")
    >>> found.decision, round(found.options["build"])
    ('stop', -26867030)
    >>> ro.value(ro.load("penguin-belmullet", {"tariff_high": 150})).decision
    'build'
    """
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
