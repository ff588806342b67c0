"""What every kind of model offers to the analyses."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar, Self

import numpy as np

from realoptions.arrays import Bools, Floats, Labels, Progress
from realoptions.display import Drawn
from realoptions.errors import InputError, Place, noting_warnings, raise_all, recall, suggest, warn
from realoptions.language.document import Text, comment_at
from realoptions.language.doubts import values_if_sound, warn_of_added_percentage, warn_of_doubt
from realoptions.language.file_schema import FileSpec, TestSpec, TreeModelSpec, Uncertainty
from realoptions.language.formula import Formula, parse_formula
from realoptions.language.schema import plain
from realoptions.language.scope import Audit, Scope, Trials
from realoptions.language.syntax import hint_for
from realoptions.language.unknowns import Unknowns
from realoptions.model.expansion import Expansion as Expansion
from realoptions.model.uncertainty import Sampler, check_uncertainty, read_uncertainty
from realoptions.tree.fixed import best_fixed
from realoptions.tree.paths import flow, paths_below
from realoptions.tree.rollback import EXPECTED_VALUE, Criterion, Solution, rollback
from realoptions.tree.structure import Tree
from realoptions.warned import warned_property

if TYPE_CHECKING:
    from realoptions.model.farm.parks import Farm
    from realoptions.model.plan.accounts import PolicyFlows
    from realoptions.model.solved import Route, Solved
    from realoptions.model.tree.solved import SolvedTree

STOP = "stop"
OPTIMAL = "optimal"
BEST_FIXED = "best fixed plan"
NOT_REACHED = "not reached"

Rules = Mapping[str, str]
"""For some decisions, the option to take or a rule that picks it. The others are made optimally."""

_CELLS_AT_ONCE = 2_000_000  # branches times trials
_FIRST_BATCH = 8  # trials


@dataclass(frozen=True, eq=False)
class Appraisal:
    """One entry for each trial; NaN where a trial's inputs were invalid."""

    value: Floats
    options: Mapping[str, Floats]  # empty unless the model begins with a decision; NaN where not offered

    def without(self, failed: Bools) -> "Appraisal":
        options = {name: np.where(failed, np.nan, worth) for name, worth in self.options.items()}
        return Appraisal(np.where(failed, np.nan, self.value), options)

    @staticmethod
    def joined(batches: Sequence["Appraisal"], options: Sequence[str] = ()) -> "Appraisal":
        """Batches end to end, with these `options` and any others that some trial is offered."""

        def end_to_end(parts: Iterable[Floats]) -> Floats:
            return np.concatenate([np.empty(0), *parts])

        names = dict.fromkeys([*options, *(name for batch in batches for name in batch.options)])
        worth = {name: end_to_end(x.options.get(name, x.value * np.nan) for x in batches) for name in names}
        return Appraisal(end_to_end(batch.value for batch in batches), worth)


@dataclass(frozen=True, eq=False)
class BuiltPark:
    """A park on one path, before it is valued."""

    farm: "Farm"
    path: tuple[str, ...]  # the branches up to the park, if the model could build it in several ways
    year: int
    scope: Scope


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Model(Drawn, ABC):
    """A plan, a tree or a lattice, as `load` and `parse` return it.

    A model never changes: `with_parameters` and `following` make new ones. In Jupyter it shows its tree.
    Only the members that are listed here are public.

    Attributes
    ----------
    name, description, currency : str
        As the file gives them. The name defaults to that of the file.
    parameters : dict of str to float
        The value of each parameter, with formulas worked out.

    Methods
    -------
    with_parameters(values)
        A copy with other values for some parameters.
    following(strategy)
        A copy that follows a strategy.

    Examples
    --------
    >>> import realoptions as ro
    >>> model = ro.load("geared-park")
    >>> model.name, model.parameters
    ('A park with a loan', {'price': 250.0, 'gearing': 0.6})
    """

    name: str
    source: str = ""
    currency: str = ""
    description: str = ""
    text: str = ""  # of the file
    definitions: Mapping[str, Formula] = field(default_factory=dict)  # of the parameters
    notes: Mapping[str, str] = field(default_factory=dict)  # on some parameters
    assignments: Mapping[str, Sequence[Formula]] = field(default_factory=dict)  # to variables along the way
    uncertainty: Mapping[str, Uncertainty] = field(default_factory=dict)  # of some parameters
    samplers: Mapping[str, Sampler] = field(default_factory=dict)  # for draws that `uncertainty` cannot state
    tests: Mapping[str, TestSpec] = field(default_factory=dict)  # imperfect ones, that could be bought
    changed: frozenset[str] = frozenset()  # the parameters that no longer have the file's definition
    revised: frozenset[str] = frozenset()  # and those whose range or note an inputs sheet has replaced
    criterion: Criterion = EXPECTED_VALUE
    strategy: str = OPTIMAL  # the name of the strategy being followed
    reading_warnings: tuple[str, ...] = ()  # met in reading the file, and any new values of parameters

    described_as: ClassVar[str]  # in a refusal: "... and this is a lattice"
    map_points: ClassVar[int] = 21  # along each side of a decision map, unless the user says

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {self.name!r}>"

    def __getstate__(self) -> dict[str, Any]:
        """A pickle leaves out what has been worked out and cached, which may be large."""
        return {each.name: getattr(self, each.name) for each in fields(self)}

    @property
    def place(self) -> Place:
        """Where to report a fault in the model as a whole. A graph has no file, only a name."""
        return Place(self.source or self.name)

    @property
    def parameters(self) -> dict[str, float]:
        return {name: float(value.item()) for name, value in self.scope().variables.items()}

    @property
    def basis(self) -> str:
        """What kind of money the values are, in a few words."""
        costs = "" if self.criterion.maximise else "costs, so lower is better"
        return ", ".join(filter(None, [self.currency, costs]))

    @property
    def criteria(self) -> Mapping[str, float]:
        """Under a two-criteria rule, the expected value of each criterion."""
        return {}

    @property
    def assumptions(self) -> tuple[str, ...]:
        """How its site and device files were read."""
        return tuple(dict.fromkeys(note for farm in self.farms for note in farm.spec.energy.assumptions()))

    @property
    def warnings(self) -> tuple[str, ...]:
        """The text of each warning met in reading the model and in solving it, which this does if need be."""
        with noting_warnings() as met:
            recall(self.reading_warnings)
            self.appraise({})
        return tuple(met)

    @property
    def measure(self) -> str:
        """What the model's value is, such as "expected value"."""
        criterion = self.criterion
        if criterion.chance != "mean":
            return "best case" if (criterion.chance == "max") == criterion.maximise else "worst case"
        if criterion.risk_tolerance:
            return "certainty equivalent"
        return "expected value" if criterion.maximise else "expected cost"

    @property
    def amounts(self) -> str:
        """What its sums are: "value", "cost" under a rule that minimises, or "score" under two criteria."""
        return "score" if self.criteria else "value" if self.criterion.maximise else "cost"

    @property
    def settings(self) -> FileSpec | None:
        """The file's entries, if it has more of them than parameters and a tree."""
        return None

    @property
    def fingerprint(self) -> tuple[object, object]:
        """As plain data: any numbers that `text` does not settle, and the strategy being followed."""
        return None, self.strategy

    @property
    def farms(self) -> Sequence["Farm"]:
        """The kinds of park that the model builds."""
        return ()

    @property
    def simulated_inputs(self) -> set[str]:
        """The variables for which each new value means a fresh simulation of operations."""
        return set(self.definitions) if any(farm.spec.operations for farm in self.farms) else set()

    def parks_built(self, route: "Route") -> Iterator[BuiltPark]:
        """The parks along one path, in order."""
        raise self.refusal("simulating a park", needs="a plan")

    def flows_once_started(self, trials: Trials) -> Iterator["PolicyFlows"]:
        """For the trials in turn, the yearly flows of the policy. Where it is not to start, of starting."""
        raise self.refusal("a measure other than NPV", needs="a plan")

    @property
    def decisions(self) -> Sequence[str]:
        """The names of the decisions, if they have names."""
        return ()

    @property
    def written_strategies(self) -> Mapping[str, Rules]:
        """The strategies that the file names."""
        return {}

    def standard_strategies(self) -> dict[str, Rules]:
        """Strategies that need no naming in the file. Their rules are plain options."""
        return {}

    @property
    def strategy_names(self) -> list[str]:
        """The strategies that `compare` shows beside the best fixed plan."""
        names = [OPTIMAL, self.strategy, *self.written_strategies, *self.standard_strategies()]
        return list(dict.fromkeys(names))

    def no_such_strategy(self, name: str) -> InputError:
        return InputError(f"there is no strategy '{name}'.{suggest(name, self.strategy_names)}", self.place)

    def no_such_decision(self, name: str) -> InputError:
        hint = suggest(name, self.decisions) or " Only a plan or a tree has named decisions."
        return InputError(f"there is no decision '{name}'.{hint}", self.place)

    def refusal(self, purpose: str, needs: str = "a plan or a tree") -> InputError:
        """The error for something that this kind of model cannot give."""
        return InputError(f"{purpose} needs {needs}, and this is {self.described_as}.", self.place)

    def as_tree(self, purpose: str) -> "TreeModel":
        """The model as one exact tree, for a purpose that needs its paths one by one."""
        raise self.refusal(purpose)

    def judged_by(self, criterion: Criterion, purpose: str) -> Self:
        """A copy that decides by another rule, or under a risk tolerance. `purpose` names it if refused."""
        raise self.refusal(purpose)

    def sampled_with(self, scenarios: int | None, seed: int | None) -> Self:
        """A copy that is valued on other scenarios. A model that is solved exactly has none."""
        return self

    def rough(self, varied: Collection[str]) -> Self | None:
        """A copy on few scenarios, to search with. None if trials of these parameters are valued exactly."""
        return None

    def with_parameters(self, values: Mapping[str, float | str]) -> Self:
        """Make a copy with other values for some parameters. All that derives from them follows.

        Parameters
        ----------
        values : dict of str to float or str
            The new values. Text is read as in a model file, such as "8%" or "2 * tariff".

        Returns
        -------
        Model
            The copy.

        Raises
        ------
        InputError
            If a name is not a parameter, or a formula is faulty or reads a parameter that is written below
            it.

        Examples
        --------
        >>> import realoptions as ro
        >>> ro.load("geared-park").with_parameters({"gearing": "50%"}).parameters
        {'price': 250.0, 'gearing': 0.5}
        """
        with noting_warnings() as met:
            definitions = self._definitions_with(values)
        replaced = tuple(f"--set {name}: " for name in values)
        standing = [text for text in self.reading_warnings if not text.startswith(replaced)]
        changed = self.changed.union(values)
        return replace(self, definitions=definitions, changed=changed, reading_warnings=(*standing, *met))

    def _definitions_with(self, values: Mapping[str, float | str]) -> dict[str, Formula]:
        definitions, before = dict(self.definitions), values_if_sound(self.definitions)
        for name, value in values.items():
            self.check_parameter(name)
            place = value.place if isinstance(value, Text) else Place(f"--set {name}")
            formula = definitions[name] = parse_formula(str(value), place, name)
            above = list(definitions)[: list(definitions).index(name)]
            for other in sorted(formula.names.difference(above)):
                cause = f"'{other}' is neither a number nor a parameter written above '{name}'."
                hint = "" if other in definitions else hint_for(formula.text) or suggest(other, above)
                raise InputError(cause + hint, formula.place)
            if isinstance(value, str):
                warn_of_doubt(formula, replaces=before.get(name, 0.0))
                warn_of_added_percentage(formula, before)
        return definitions

    def check_parameter(self, name: str) -> None:
        if name not in self.definitions:
            hint = suggest(name, self.definitions) or " This model has none."
            if name in self.assignments:
                hint = f" Line {self.assignments[name][0].place.line} sets it; give it a parameter there."
            raise InputError(f"'{name}' is not a parameter.{hint}", self.place)

    def scope(self, trials: Trials | None = None, strict: bool = True) -> Scope:
        """The parameters, with the trials' values in place and all that derives from them recomputed."""
        trials = trials or {}
        for name in trials:
            self.check_parameter(name)
        defined = {
            name: [formula, *self.assignments.get(name, [])] for name, formula in self.definitions.items()
        }
        by_extremes = self.criterion.chance != "mean"
        scope = Scope(Audit({**self.assignments, **defined}, trials, strict, by_extremes))
        for name, formula in self.definitions.items():
            tried = np.asarray(trials[name], np.float64)[None, :] if name in trials else scope.number(formula)
            scope = scope.having({name: tried})
        return scope

    @property
    @abstractmethod
    def stop_option(self) -> str | None:
        """The first option that means not starting, if there is one."""

    @abstractmethod
    def following(self, strategy: str | Mapping[Any, str]) -> Self:
        """Make a copy that follows a strategy, in place of the best policy.

        Parameters
        ----------
        strategy : str or dict of str to str
            A strategy's name, as `compare` lists it. For a plan or a tree it may also be a dict that gives,
            for some decisions, an option or a rule that picks one. The other decisions are made optimally.

        Returns
        -------
        Model
            The copy.

        Raises
        ------
        InputError
            If there is no strategy of that name. A faulty rule may not show until the copy is valued.

        Examples
        --------
        >>> import realoptions as ro
        >>> model = ro.load("wildcatter").following({"Test?": "no test"})
        >>> round(ro.value(model).value, 1)
        20.0
        """

    @abstractmethod
    def appraise(self, trials: Trials, *, strict: bool = True, progress: Progress | None = None) -> Appraisal:
        """The value for each trial, with all decisions made afresh. If `strict`, a bad trial raises."""

    def decide(
        self, trials: Trials, decision: str | None, progress: Progress | None
    ) -> tuple[Appraisal, Labels]:
        """The appraisal, and for each trial what is done at one of the `decisions`, or else at the start."""
        found = self.appraise(trials, progress=progress)
        labels = np.full(len(found.value), "", object)
        for name, worth in reversed(list(found.options.items())):
            labels[worth == found.value] = name
        return found, labels

    @property
    @abstractmethod
    def solved(self) -> "Solved":
        """The solution at the model's own parameters. It refers to the model, so is not cached on it."""

    @property
    @abstractmethod
    def effort(self) -> int:
        """The work of one valuation, counted in branches of a plan."""

    @property
    def trials_at_once(self) -> int:
        """How many trials make one batch, which is also one task for a worker."""
        return max(1, _CELLS_AT_ONCE // self.effort)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class TreeModel(Model):
    """A model that is valued by rolling back a tree."""

    strategies: Mapping[str, Rules] = field(default_factory=dict)  # those named in the file
    rules: Rules = field(default_factory=dict)  # of the strategy being followed
    unknowns: Unknowns = field(default_factory=Unknowns)

    described_as = "a tree"
    map_points = 61

    @abstractmethod
    def expand(self, scope: Scope) -> Expansion:
        """The tree, for all the scope's trials at once."""

    def flows_under(self, expansion: Expansion, chosen: Bools) -> Iterator["PolicyFlows"]:
        """The yearly flows of one of its expansions. `chosen` has shape (edges, trials)."""
        raise self.refusal("a measure other than NPV", needs="a plan")

    def without_stopping(self, expansion: Expansion) -> Bools:
        """The edges that are allowed in each trial, if the best policy has to start."""
        tree, stop = expansion.tree, self.stop_option
        allowed = np.ones(tree.payoff.shape, bool)
        if expansion.allowed is not None:
            allowed &= expansion.allowed
        if stop in tree.asks(0).branches and self.strategy == OPTIMAL:
            edge = tree.edges_of(0)[tree.asks(0).branches.index(str(stop))]
            allowed[edge] &= allowed[tree.edges_of(0)].sum(axis=0) == 1
        return allowed

    @warned_property
    def expansion(self) -> Expansion:
        return self.expand(self.scope())

    @warned_property
    def solution(self) -> Solution:
        """The rollback at the model's own parameters, with no axis for trials."""
        allowed = self.expansion.allowed
        return rollback(
            self.expansion.tree.trial(0), self.criterion, None if allowed is None else allowed[:, 0]
        )

    @property
    def solved(self) -> "SolvedTree":
        from realoptions.model.tree.solved import SolvedTree

        return SolvedTree(self, self.strategy, self.solution)

    def as_tree(self, purpose: str) -> Self:
        return self

    def judged_by(self, criterion: Criterion, purpose: str) -> Self:
        return replace(self, criterion=criterion)

    @property
    def effort(self) -> int:
        return 30 * len(self.solution.tree.child)  # its formulas are evaluated a node at a time

    @property
    def fingerprint(self) -> tuple[object, object]:
        numbers = None
        if not self.text_settles_tree:
            tree = self.solution.tree
            arrays = tree.question, tree.child, tree.payoff, tree.probability
            numbers = [repr(tree.questions), *(array.tolist() for array in arrays)]
        return numbers, self.strategy if self.strategy == OPTIMAL else self.rules

    @property
    def text_settles_tree(self) -> bool:
        """False for a graph, which has no text, and for a file that may hold several trees."""
        return bool(self.text)

    @property
    def decisions(self) -> Sequence[str]:
        return [question.name for question in self.expansion.tree.questions if question.kind == "decision"]

    @property
    def written_strategies(self) -> Mapping[str, Rules]:
        return self.strategies

    @property
    def capital(self) -> Floats:
        """Per edge, the money it commits."""
        return np.maximum(-self.criterion.sign * self.solution.tree.payoff, 0)

    @property
    def stop_option(self) -> str | None:
        tree = self.solution.tree
        if tree.asks(0).kind != "decision":
            return None
        if STOP in tree.asks(0).branches:
            return STOP
        idle = [edge for edge in tree.edges_of(0) if not tree.fan[tree.child[edge]] and not tree.payoff[edge]]
        return tree.label(idle[0]) if idle else None

    def standard_strategies(self) -> dict[str, Rules]:
        root = self.solution.tree.asks(0)
        if root.kind != "decision":
            return {}
        return {f"start with {option}": {root.name: option} for option in root.branches}

    def following(self, strategy: str | Mapping[Hashable, str]) -> Self:
        if not isinstance(strategy, str):
            rules = {str(key): str(rule) for key, rule in strategy.items()}
            return replace(self, strategy="given", rules=rules)
        known: Mapping[str, Rules] = {OPTIMAL: {}, **self.strategies}
        if strategy not in known:
            known = {**known, **self.standard_strategies()}
        if strategy == BEST_FIXED and strategy not in known and self.criterion.chance == "mean":
            free = self.following(OPTIMAL).solution
            known = {BEST_FIXED: best_fixed(free).by_name(free.tree)}
        if strategy not in known:
            raise self.no_such_strategy(strategy)
        return self if strategy == self.strategy else replace(self, strategy=strategy, rules=known[strategy])

    @property
    def width(self) -> int:
        """How many times more memory a branch takes than in a plain tree."""
        return self.unknowns.count

    @property
    def trials_at_once(self) -> int:
        return _trials_that_fit(self.expansion.tree, self.width)

    def solve(
        self, trials: Trials, strict: bool = True, progress: Progress | None = None
    ) -> Iterator[tuple[Solution, Appraisal]]:
        """The rollback of each batch of trials in turn, and what it comes to."""
        count, done = max(map(len, trials.values()), default=1), 0
        # Other values may part the paths that merge at the model's own, so a few trials first show the size.
        most = self.trials_at_once
        may_grow = int(paths_below(self.expansion.tree)[0]) * min(count, most) > _CELLS_AT_ONCE
        size = _FIRST_BATCH if progress or may_grow else count
        slow = count > size and not self.simulated_inputs.isdisjoint(trials)
        while done < count:
            batch = slice(done, done + min(size, most))
            scope = self.scope({name: values[batch] for name, values in trials.items()}, strict)
            expansion = self.expand(scope) if trials else self.expansion
            solution = rollback(expansion.tree, self.criterion, expansion.allowed)
            found = Appraisal(solution.value[0], expansion.first_options(solution))
            yield solution, found.without(scope.audit.failed)
            done, most = min(batch.stop, count), _trials_that_fit(expansion.tree, self.width)
            if progress:
                progress(done, count)
            if not slow:  # these stay in small batches, so that progress shows
                size = min(8 * size, count)

    def appraise(self, trials: Trials, *, strict: bool = True, progress: Progress | None = None) -> Appraisal:
        return self._joined([found for _, found in self.solve(trials, strict, progress)])

    def decide(
        self, trials: Trials, decision: str | None, progress: Progress | None
    ) -> tuple[Appraisal, Labels]:
        batches = [(found, _taken(x, decision)) for x, found in self.solve(trials, progress=progress)]
        return self._joined([found for found, _ in batches]), np.concatenate([x for _, x in batches])

    def _joined(self, batches: Sequence[Appraisal]) -> Appraisal:
        root = self.expansion.tree.asks(0)
        return Appraisal.joined(batches, root.branches if root.kind == "decision" else ())


def _taken(solution: Solution, decision: str | None) -> Labels:
    """Where the option depends on earlier outcomes, all that can be taken: "build or stop"."""
    tree = solution.tree
    asked = np.array([x.kind == "decision" and x.name == decision for x in tree.questions])[tree.question]
    edges = np.flatnonzero(asked[tree.parent])
    used = solution.chosen[edges]
    if asked[1:].any():
        used &= flow(tree, solution.chosen * (tree.probability > 0))[tree.parent[edges]] > 0
    labels = np.full(used.shape[1], "", object)
    names = np.array([tree.label(edge) for edge in edges.tolist()])
    for name in dict.fromkeys(names.tolist()):
        here = used[names == name].any(axis=0)
        labels[here] = [f"{label} or {name}" if label else name for label in labels[here]]
    labels[labels == ""] = NOT_REACHED if decision else ""
    return labels


def _trials_that_fit(tree: Tree, width: int) -> int:
    return max(1, _CELLS_AT_ONCE // (len(tree.child) + 1) // width)


def header(spec: FileSpec, source: str, text: str) -> dict[str, Any]:
    """The fields of a `Model` that come from the keys all files share."""
    lines = text.split("\n")
    return {
        "name": spec.name or Path(source).stem,
        "source": source,
        "currency": spec.currency,
        "description": spec.description,
        "text": text,
        "definitions": plain(spec.parameters),
        "notes": {str(name): comment_at(lines, name.place) for name in spec.parameters},
        "uncertainty": read_uncertainty(spec),
        **({"tests": plain(spec.tests)} if isinstance(spec, TreeModelSpec) else {}),
    }


def check_names(model: Model, formulas: Sequence[Formula], supplied: Collection[str] = ()) -> None:
    """Refuse variables that nothing sets, and warn of those that nothing reads: both are usually misspelt.

    `supplied` are further names to suggest, such as those of forecasts.
    """
    known = [*model.definitions, *model.assignments]
    read = {name for formula in formulas for name in formula.names}
    unknown = {name for name in read if "." not in name and name.isidentifier()}.difference(known)
    raise_all(
        InputError(f"unknown variable '{name}'.{_hint(formula, name, [*known, *supplied])}", formula.place)
        for formula in formulas
        for name in sorted(formula.names & unknown)
    )
    check_uncertainty(model)
    parameters = values_if_sound(model.definitions)
    for formula in formulas:
        warn_of_added_percentage(formula, parameters)
    for name in model.assignments:
        if name not in read and name.isidentifier():
            hint = suggest(name, sorted(read))
            hint = hint if "Did you mean" in hint else ""
            if name in ("cash", "build", "abandon"):
                hint = f" In a plan, `{name}` belongs on a stage or an option."
            warn(
                f"'{name}' is set but never used, so it has no effect.{hint}",
                model.assignments[name][0].place,
            )


def _hint(formula: Formula, name: str, known: Sequence[str]) -> str:
    if formula.text.casefold() in ("true", "false"):
        return " A variable takes a number, such as 1 or 0. To end a plan at an outcome, write `final: true`."
    return suggest(name, known)
