"""The years of a plan's stages, and the checks on their order."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import TYPE_CHECKING

from realoptions.errors import InputError, Place
from realoptions.model.plan.schema import AbandonSpec, StageSpec, YearsLater

if TYPE_CHECKING:
    from realoptions.model.plan.stages import Option, Stage

MAX_YEARS_FROM_BASE = 200


def dates_in(spec: StageSpec) -> Iterator[int | YearsLater]:
    for option in spec.offered().values():
        yield from (*option.cash, *option.build)
        if option.abandon is not None:
            yield option.abandon.year if isinstance(option.abandon, AbandonSpec) else option.abandon


def first_year(specs: Sequence[StageSpec]) -> int | None:
    """The earliest year that any of the stages names."""
    dates = [date for spec in specs for date in (spec.year, *dates_in(spec))]
    return min((date for date in dates if isinstance(date, int)), default=None)


def offer_years(specs: Sequence[StageSpec], base_year: int) -> Iterator[range]:
    """For each stage, the years in which it is offered."""
    earliest = first_year(specs)
    year = base_year if earliest is None else min(base_year, earliest)
    for spec in specs:
        year = next(x for x in (spec.year, first_year([spec]), year) if x is not None)
        last, every = (spec.repeat.until, spec.repeat.every) if spec.repeat else (year, 1)
        if last < year:
            cause = f"stage '{spec.name}' repeats until {last}, but its first year is {year}."
            raise InputError(cause, spec.name.place)
        if last - year > MAX_YEARS_FROM_BASE:
            cause = f"stage '{spec.name}' repeats from year {year} to {last}, which is over the limit of "
            raise InputError(f"{cause}{MAX_YEARS_FROM_BASE} years. Check its `year`.", spec.name.place)
        yield (years := range(year, last + 1, every))
        year = years[-1]


def check_years(stages: Sequence["Stage"], base_year: int, dated: bool) -> Iterator[InputError]:
    """Years must rise within an option, and from stage to stage. In a `dated` plan, those of decisions."""
    for stage in stages:
        for option in stage.options.values():
            for year, place in _flows(stage, option) + ([(stage.year, stage.place)] if dated else []):
                if abs(year - base_year) > MAX_YEARS_FROM_BASE:
                    cause = f"{year} is over {MAX_YEARS_FROM_BASE} years from base_year {base_year}."
                    yield InputError(cause, place)
            for schedule in (option.cash, option.build):
                for first, second in pairwise(schedule):
                    if second < first:
                        cause = f"years out of order: {second} follows {first}."
                        yield InputError(cause, schedule[second].place)
    yield from _check_decisions(stages) if dated else _check_flows(stages, base_year)


def _flows(stage: "Stage", option: "Option") -> list[tuple[int, Place]]:
    flows = [(year, x.place) for year, x in (*option.cash.items(), *option.build.items())]
    return [*flows, (option.exit.year, stage.place)] if option.exit else flows


def _check_decisions(stages: Sequence["Stage"]) -> Iterator[InputError]:
    """Decisions come in order of time, and none pays before it is made. Building may overlap later ones."""
    for earlier, stage in pairwise(stages):
        if stage.year < earlier.year:
            yield InputError(
                f"years out of order: stage '{stage.name}' is decided in {stage.year}, but follows stage "
                f"'{earlier.name}' in {earlier.year}. Reorder them, or give each the `year` of its decision.",
                stage.place,
            )
    reported = set()
    for stage in stages:
        for year, place in (x for option in stage.options.values() for x in _flows(stage, option)):
            if year < stage.year and place not in reported:
                reported.add(place)
                hint = " In a stage that repeats, write `year` or `year + 2`." if stage.suffix else ""
                cause = f"years out of order: {year} is before {stage.year}, when '{stage.name}' is decided."
                yield InputError(cause + hint, place)


def _check_flows(stages: Sequence["Stage"], base_year: int) -> Iterator[InputError]:
    """Without dates for decisions, no stage may act or build before the stages that lead to it."""
    began = built = (-1, "")  # the latest year so far, and its stage
    for stage in stages:
        for option in stage.options.values():
            for position, (year, place) in enumerate(_flows(stage, option)):
                earliest, other = began if position < len(option.cash) else max(began, built)
                if year < earliest and abs(year - base_year) <= MAX_YEARS_FROM_BASE:
                    cause = f"years out of order: {year} is before {earliest} in stage '{other}'."
                    yield InputError(cause, place)
        onward = [option for option in stage.options.values() if not option.final]
        began = max([began, *((min(option.years), stage.name) for option in onward if option.years)])
        built = max([built, *((year, stage.name) for option in onward for year in option.build)])
