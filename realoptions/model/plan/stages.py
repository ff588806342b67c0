"""A plan's stages in the form that the expansion walks, and what can be told from them beforehand."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from realoptions.errors import InputError, Place
from realoptions.farm.park import Exit
from realoptions.language.chance import Chance
from realoptions.language.formula import Formula
from realoptions.language.schema import plain
from realoptions.model.base import STOP
from realoptions.model.plan.schema import AbandonSpec, Chances, OptionSpec, StageSpec, read_chance
from realoptions.model.strategy import Questions

MAX_YEARS_FROM_BASE = 200


@dataclass(frozen=True, eq=False)
class Option:
    set: Mapping[str, Formula] = field(default_factory=dict)
    reveals: Mapping[str, Chance] = field(default_factory=dict)
    cash: Mapping[int, Formula] = field(default_factory=dict)
    build: Mapping[int, Formula] = field(default_factory=dict)
    exit: Exit | None = None
    final: bool = True

    @property
    def years(self) -> list[int]:
        return [*self.cash, *self.build, *([self.exit.year] if self.exit else [])]


@dataclass(frozen=True, eq=False)
class Stage:
    name: str
    place: Place
    set: Mapping[str, Formula]
    observes: Mapping[str, Chance]
    options: Mapping[str, Option]  # with `stop`, if it is offered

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


def read_stages(specs: Sequence[StageSpec]) -> tuple[Stage, ...]:
    uses = Counter[str](spec.name for spec in specs)
    for spec in reversed(specs):
        if uses[spec.name] > 1:
            raise InputError(f"two stages are called '{spec.name}'. Rename one.", spec.name.place)
    for spec in specs:
        revealed = {name for option in spec.offered().values() for name in option.reveals}
        for name in revealed.intersection(spec.observes):
            raise InputError(f"'{name}' is both observed and revealed at this stage. Rename one.", name.place)
        uses.update(revealed.union(spec.observes))
    stages = tuple(_read_stage(spec, uses) for spec in specs)
    for stage, following in pairwise(stages):
        if all(option.final for option in stage.options.values()):
            cause = f"stage '{following.name}' is never reached: every option of '{stage.name}' is final."
            raise InputError(cause, following.place)
    return stages


def _read_stage(spec: StageSpec, uses: Counter[str]) -> Stage:
    def chances(specs: Chances) -> dict[str, Chance]:
        """A name that the plan uses more than once becomes `stage.name`."""
        return {f"{spec.name}.{x}" if uses[x] > 1 else str(x): read_chance(x, specs[x]) for x in specs}

    def option(given: OptionSpec) -> Option:
        terms = given.abandon
        leaving = Exit(terms.year, terms.decommission) if isinstance(terms, AbandonSpec) else None
        leaving = Exit(terms) if isinstance(terms, int) else leaving
        return Option(plain(given.set), chances(given.reveals), given.cash, given.build, leaving, given.final)

    options = {name: option(given) for name, given in spec.offered().items()}
    options |= {} if spec.committed else {STOP: Option()}
    return Stage(str(spec.name), spec.name.place, plain(spec.set), chances(spec.observes), options)


def check_years(stages: Sequence[Stage], base_year: int) -> Iterator[InputError]:
    """Years must rise within an option, and no stage may act before the stages that lead to it."""
    began = built = (-1, "")  # the latest year so far, and its stage
    for stage in stages:
        for option in stage.options.values():
            dated = [(year, x.place, began) for year, x in option.cash.items()]
            dated += [(year, x.place, max(began, built)) for year, x in option.build.items()]
            dated += [(option.exit.year, stage.place, max(began, built))] if option.exit else []
            for year, place, (earliest, other) in dated:
                if abs(year - base_year) > MAX_YEARS_FROM_BASE:
                    yield InputError(
                        f"{year} is over {MAX_YEARS_FROM_BASE} years from base_year {base_year}.", place
                    )
                elif year < earliest:
                    yield InputError(
                        f"years out of order: {year} is before {earliest} in stage '{other}'.", place
                    )
            for schedule in (option.cash, option.build):
                for first, second in pairwise(schedule):
                    if second < first:
                        yield InputError(
                            f"years out of order: {second} follows {first}.", schedule[second].place
                        )
        onward = [option for option in stage.options.values() if not option.final]
        began = max([began, *((min(option.years), stage.name) for option in onward if option.years)])
        built = max([built, *((year, stage.name) for option in onward for year in option.build)])


def questions_of(stages: Sequence[Stage]) -> Questions:
    branches: dict[str, list[str]] = {}
    earlier = {}
    for stage in stages:
        earlier[stage.name] = {*branches, *stage.observes}
        branches[stage.name] = list(stage.options)
        for name, chance in stage.chances():
            names = [*branches.get(name, []), *(outcome.name for outcome in chance.outcomes)]
            branches[name] = list(dict.fromkeys(names))
    return Questions(branches, earlier, earlier.__getitem__)


def count_branches(stages: Sequence[Stage]) -> int:
    """The size of the tree if no paths merge."""

    def through(chances: Mapping[str, Chance], after: int) -> int:
        for chance in reversed(list(chances.values())):
            after = len(chance.outcomes) * (1 + after)
        return after

    below = 0
    for stage in reversed(stages):
        options = [1 + through(x.reveals, 0 if x.final else below) for x in stage.options.values()]
        below = through(stage.observes, sum(options))
    return below
