"""Running a model on every path and under every strategy, for the faults that only then show."""

from collections.abc import Mapping
from dataclasses import dataclass

from realoptions.analysis.information.signals import read_signals
from realoptions.display import Result
from realoptions.loader import Source, load
from realoptions.warned import with_warnings


@dataclass(frozen=True)
class Summary(Result):
    name: str
    leaves: int | None  # None for a lattice
    parameters: Mapping[str, float]
    strategies: tuple[str, ...]
    assumptions: tuple[str, ...]  # made in reading its site and device files
    warnings: tuple[str, ...] = ()


@with_warnings
def check(source: Source) -> Summary:
    """Raise `InputError` if anything is wrong with a model, and otherwise say what it holds."""
    model = load(source)
    model.appraise({})
    read_signals(model)
    for name in model.written_strategies:
        model.following(name).appraise({})
    strategies = tuple({**model.written_strategies, **model.standard_strategies()})
    return Summary(model.name, model.solved.paths, model.parameters, strategies, model.assumptions)
