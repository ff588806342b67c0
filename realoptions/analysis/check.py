"""Running a model on every path and under every strategy, for the faults that only then show."""

from collections.abc import Mapping
from dataclasses import dataclass

from realoptions.analysis.information.signals import read_signals
from realoptions.display import Result
from realoptions.loader import Source, load
from realoptions.warned import with_warnings


@dataclass(frozen=True)
class Summary(Result):
    """What a sound model holds, as `check` returns it.

    Attributes
    ----------
    name : str
        The model's name.
    leaves : int or None
        The number of paths. None for a lattice, and where forecasts move.
    parameters : dict of str to float
        The value of each parameter.
    strategies : tuple of str
        The strategies that the file names, and then the standard ones.
    assumptions : tuple of str
        What was assumed in reading the model's site and device files.
    warnings : tuple of str
        The text of each warning that was met on the way.

    Examples
    --------
    >>> import realoptions as ro
    >>> found = ro.check("geared-park")
    >>> found.leaves, found.strategies, found.warnings
    (2, ('build everything', 'never start'), ())
    """

    name: str
    leaves: int | None
    parameters: Mapping[str, float]
    strategies: tuple[str, ...]
    assumptions: tuple[str, ...]
    warnings: tuple[str, ...] = ()


@with_warnings
def check(source: Source) -> Summary:
    """Look for faults in a model, by running it on every path and under every strategy that it names.

    Parameters
    ----------
    source : Model, dict, networkx.DiGraph, path or str
        A loaded model, a model as a dict or a graph, a file, or the name of a bundled model.

    Returns
    -------
    Summary
        What the model holds, and any warnings about it.

    Raises
    ------
    InputError
        If anything is wrong, such as a variable that is not set on one path.

    Examples
    --------
    >>> import realoptions as ro
    >>> ro.check("geared-park").parameters
    {'price': 250.0, 'gearing': 0.6}
    """
    model = load(source)
    model.appraise({})
    read_signals(model)
    for name in model.written_strategies:
        model.following(name).appraise({})
    strategies = tuple({**model.written_strategies, **model.standard_strategies()})
    return Summary(model.name, model.solved.paths, model.parameters, strategies, model.assumptions)
