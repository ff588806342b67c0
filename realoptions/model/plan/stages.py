"""A plan's stages in the form that the expansion walks: one for each time that a stage is offered."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise

from realoptions.errors import InputError, Place
from realoptions.farm.park import Exit
from realoptions.language.chance import Chance
from realoptions.language.formula import Formula
from realoptions.language.schema import plain
from realoptions.language.unknowns import Unknowns
from realoptions.model.base import STOP
from realoptions.model.chances import Chances, read_chance
from realoptions.model.plan.schema import AbandonSpec, OptionSpec, StageSpec, YearsLater
from realoptions.model.plan.years import offer_years
from realoptions.model.strategy import Questions


@dataclass(frozen=True, eq=False)
class Option:
    set: Mapping[str, Formula] = field(default_factory=dict)
    reveals: Mapping[str, Chance] = field(default_factory=dict)
    cash: Mapping[int, Formula] = field(default_factory=dict)
    build: Mapping[int, Formula] = field(default_factory=dict)
    exit: Exit | None = None
    final: bool = True
    farm: str = ""
    when: Formula | None = None
    taxed: bool = False  # whether its cash is

    @property
    def years(self) -> list[int]:
        return [*self.cash, *self.build, *([self.exit.year] if self.exit else [])]


@dataclass(frozen=True, eq=False)
class Stage:
    """In a stage that repeats, the names of the decision and its chances end in the `suffix`, their year."""

    name: str
    place: Place
    year: int
    suffix: str
    set: Mapping[str, Formula]
    learns: Mapping[str, Chance]
    observes: Mapping[str, Chance]
    options: Mapping[str, Option]  # with `stop`, if it is offered
    when: Formula | None = None

    @property
    def written_name(self) -> str:
        return self.name.removesuffix(self.suffix)

    def chances(self) -> Iterator[tuple[str, Chance]]:
        yield from self.observes.items()
        for option in self.options.values():
            yield from option.reveals.items()

    def assignments(self) -> Iterator[Mapping[str, Formula]]:
        yield self.set
        yield from (option.set for option in self.options.values())
        for _, chance in self.chances():
            yield chance.inputs
            yield from (outcome.set for outcome in chance.outcomes)

    def conditions(self) -> list[Formula]:
        return list(filter(None, [self.when, *(option.when for option in self.options.values())]))

    def formulas(self) -> Iterator[Formula]:
        yield from (*self.set.values(), *self.conditions())
        for option in self.options.values():
            yield from (*option.set.values(), *option.cash.values(), *option.build.values())
        for _, chance in self.chances():
            yield from chance.formulas()

    def names_of(self, name: str) -> list[str]:
        """What a rule may call its decision or one of its chances: this occurrence, or the latest of all."""
        return list(dict.fromkeys([name, name if name in self.learns else name.removesuffix(self.suffix)]))


def read_stages(
    specs: Sequence[StageSpec], unknowns: Unknowns, base_year: int
) -> tuple[tuple[Stage, ...], Questions]:
    """The stages, and what their rules and conditions may speak of."""
    uses = _count_names(specs, unknowns)
    written, stages = [], []
    for spec, years in zip(specs, offer_years(specs, base_year), strict=True):
        written += [spec] * len(years)
        stages += [_read_stage(spec, year, uses, unknowns) for year in years]
    for stage in stages:
        for name in (stage.name, *dict(stage.chances())) if stage.suffix else ():
            if name in uses:
                cause = f"repeating this stage gives the name '{name}', which is taken. Rename one."
                raise InputError(cause, stage.place)
    for spec, (stage, following) in zip(written, pairwise(stages), strict=False):
        if not spec.when and all(option.final for option in stage.options.values()):
            cause = f"stage '{following.name}' is never reached: every option of '{stage.name}' is final."
            raise InputError(cause, following.place)
    return _with_conditions(stages, written, unknowns)


def _count_names(specs: Sequence[StageSpec], unknowns: Unknowns) -> Counter[str]:
    uses = Counter[str](spec.name for spec in specs)
    for spec in reversed(specs):
        if uses[spec.name] > 1:
            raise InputError(f"two stages are called '{spec.name}'. Rename one.", spec.name.place)
    for spec in specs:
        revealed = {name for option in spec.offered().values() for name in option.reveals}
        if both := revealed.intersection(spec.observes):
            name = min(both)
            raise InputError(f"'{name}' is both observed and revealed at this stage. Rename one.", name.place)
        for name in (spec.name, *revealed, *spec.observes):
            if name in unknowns.chances:
                cause = (
                    f"'{name}' is an unknown. To show its truth, write `learns: [{name}]`; or rename this."
                )
                raise InputError(cause, name.place)
        uses.update(revealed.union(spec.observes))
    return uses


def _read_stage(spec: StageSpec, year: int, uses: Counter[str], unknowns: Unknowns) -> Stage:
    suffix = f" {year}" if spec.repeat else ""

    def chances(specs: Chances) -> dict[str, Chance]:
        """A name that the plan uses more than once becomes `stage.name`."""
        names = {name: f"{spec.name}.{name}" if uses[name] > 1 else name for name in specs}
        return {f"{names[name]}{suffix}": read_chance(name, given) for name, given in specs.items()}

    def dated(date: int | YearsLater) -> int:
        return year + date.years if isinstance(date, YearsLater) else date

    def schedule(given: Mapping[int | YearsLater, Formula]) -> dict[int, Formula]:
        found: dict[int, Formula] = {}
        for date, formula in given.items():
            if found.setdefault(dated(date), formula) is not formula:
                raise InputError(f"'{date}' gives {dated(date)} a second time. Keep one.", formula.place)
        return found

    def option(given: OptionSpec) -> Option:
        leaving = None
        if isinstance(given.abandon, AbandonSpec):
            leaving = Exit(dated(given.abandon.year), given.abandon.decommission)
        elif given.abandon is not None:
            leaving = Exit(dated(given.abandon))
        flows = schedule(given.cash), schedule(given.build), leaving
        return Option(
            plain(given.set), chances(given.reveals), *flows, given.final, given.farm or "", taxed=given.taxed
        )

    options = {name: option(given) for name, given in spec.offered().items()}
    options |= {} if spec.committed else {STOP: Option()}
    learns = {str(name): unknowns.revealing(name, name.place) for name in spec.learns}
    name, observes = f"{spec.name}{suffix}", chances(spec.observes)
    return Stage(name, spec.name.place, year, suffix, plain(spec.set), learns, observes, options)


def _with_conditions(
    stages: Sequence[Stage], written: Sequence[StageSpec], unknowns: Unknowns
) -> tuple[tuple[Stage, ...], Questions]:
    branches: dict[str, Sequence[str]] = dict(unknowns.outcomes)
    met: set[str] = set()
    on_arrival: dict[str, set[str]] = {}
    at_decision: dict[str, frozenset[str]] = {}
    for stage in stages:
        asked = [(name, [x.name for x in chance.outcomes]) for name, chance in stage.chances()]
        asked.append((stage.name, list(stage.options)))
        for name, outcomes in asked:
            for alias in stage.names_of(name):
                branches[alias] = list(dict.fromkeys([*branches.get(alias, []), *outcomes]))
        # A repeated stage may ask about itself even the first time, when `is` is false.
        met |= {alias for name, _ in asked for alias in stage.names_of(name)[1:]}
        on_arrival[stage.name] = set(met)
        met |= {*stage.learns, *stage.observes}
        at_decision |= dict.fromkeys(stage.names_of(stage.name), frozenset(met))
        met |= {name for name, _ in asked}

    questions = Questions(branches, at_decision, at_decision.__getitem__)
    arriving = replace(questions, earlier=on_arrival.__getitem__)
    ready = []
    for stage, spec in zip(stages, written, strict=True):
        options = dict(stage.options)
        for name, given in (spec.options or {}).items():
            if given.when:
                options[name] = replace(options[name], when=questions.condition(stage.name, given.when))
        when = arriving.condition(stage.name, spec.when) if spec.when else None
        ready.append(replace(stage, options=options, when=when))
    return tuple(ready), questions


def count_branches(stages: Sequence[Stage]) -> int:
    """The size of the tree if no paths merge, and every stage and option is offered."""

    def through(chances: Mapping[str, Chance], after: int) -> int:
        for chance in reversed(list(chances.values())):
            after = len(chance.outcomes) * (1 + after)
        return after

    below = 0
    for stage in reversed(stages):
        options = [1 + through(x.reveals, 0 if x.final else below) for x in stage.options.values()]
        below = max(through({**stage.learns, **stage.observes}, sum(options)), below if stage.when else 0)
    return below
