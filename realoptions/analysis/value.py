"""What a model is worth, and what to do."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from realoptions.analysis.rules import Rule, describe
from realoptions.arrays import Bools
from realoptions.display import Result
from realoptions.loader import Source, load
from realoptions.model.base import OPTIMAL, Model, TreeModel
from realoptions.tree.fixed import best_fixed
from realoptions.tree.paths import flow, paths_below

if TYPE_CHECKING:
    from realoptions.analysis.lattice import Boundary


@dataclass(frozen=True)
class Flexibility:
    """What deciding as outcomes arrive `adds` to the best plan that is fixed in advance."""

    adds: float
    fixed_value: float
    fixed_plan: Mapping[str, str]
    proven: bool  # false if there were too many fixed plans to rule out a better one


@dataclass(frozen=True)
class Start:
    """The best way to start, for a model that says not to."""

    option: str
    value: float
    capital: float
    policy: tuple[Rule, ...]
    flexibility: Flexibility | None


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
    boundary: "Boundary | None" = None  # a lattice's policy, in place of `policy`


def value(source: Source) -> Valuation:
    """Roll a model back: its value, the best option at each decision, and what flexibility adds."""
    model = load(source)
    if not isinstance(model, TreeModel):
        from realoptions.analysis.lattice import value_lattice

        return value_lattice(model)
    solution = model.solution
    tree = solution.tree
    options = {name: float(x) for name, x in solution.options().items() if tree.asks(0).kind == "decision"}
    best = tuple(tree.label(edge) for edge in tree.edges_of(0) if options and solution.best[edge])
    return Valuation(
        name=model.name,
        basis=model.basis,
        measure=measure(model),
        strategy=model.strategy,
        value=float(solution.value[0]),
        leaves=int(paths_below(tree)[0]),
        decision=best[0] if best else None,
        best=best,
        options=options,
        policy=describe(model, solution.best, solution.chosen),
        flexibility=_flexibility(model, float(solution.value[0])),
        if_started=_start(model, options) if says_stop(model) else None,
        criteria=model.criteria,
    )


def measure(model: TreeModel) -> str:
    criterion = model.criterion
    if criterion.chance != "mean":
        return "best case" if (criterion.chance == "max") == criterion.maximise else "worst case"
    if criterion.risk_tolerance:
        return "certainty equivalent"
    return "expected value" if criterion.maximise else "expected cost"


def expected_capital(model: TreeModel, chosen: Bools) -> float:
    tree = model.solution.tree
    weight = chosen * tree.probability
    return float((flow(tree, weight)[tree.parent] * weight) @ model.capital)


def says_stop(model: Model) -> bool:
    """Whether it is best not to start. The best value is then flat, and that of starting says more."""
    if not isinstance(model, TreeModel) or model.strategy != OPTIMAL:
        return False
    tree = model.solution.tree
    best = [tree.label(edge) for edge in tree.edges_of(0) if model.solution.best[edge]]
    return best == [model.stop_option] and tree.fan[0] > 1


def started(model: TreeModel) -> Bools:
    """The chosen edges, but with the best first option other than stopping."""
    solution, tree = model.solution, model.solution.tree
    others = {name: float(x) for name, x in solution.options().items() if name != model.stop_option}
    chosen = solution.chosen.copy()
    if model.stop_option and others and model.strategy == OPTIMAL:
        option = max(others, key=lambda name: model.criterion.sign * others[name])
        chosen[tree.edges_of(0)] = [name == option for name in tree.asks(0).branches]
    return chosen


def _start(model: TreeModel, options: Mapping[str, float]) -> Start:
    tree, chosen, best = model.solution.tree, started(model), model.solution.best.copy()
    best[tree.edges_of(0)] = first = chosen[tree.edges_of(0)]
    option = tree.asks(0).branches[int(first.argmax())]
    flexibility = _flexibility(model, options[option], int(first.argmax()))
    return Start(
        option, options[option], expected_capital(model, chosen), describe(model, best, chosen), flexibility
    )


def _flexibility(model: TreeModel, flexible: float, first: int | None = None) -> Flexibility | None:
    if model.strategy != OPTIMAL or model.criterion.chance != "mean":
        return None
    fixed = best_fixed(model.solution, first)
    if not fixed.blind:
        return None
    plan, adds = fixed.by_name(model.solution.tree), model.criterion.sign * (flexible - fixed.value)
    if adds <= 1e-11 * abs(flexible):
        return Flexibility(0.0, flexible, plan, proven=True)
    return Flexibility(adds, fixed.value, plan, fixed.proven)
