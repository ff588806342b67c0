"""What it is worth to know a chance or an unknown at the start, to test for it, and to have each option."""

from collections.abc import Mapping, Sequence
from concurrent.futures import Executor

from realoptions.analysis.information.exact import exact_information
from realoptions.analysis.information.results import Imperfect as Imperfect
from realoptions.analysis.information.results import Information as Information
from realoptions.analysis.information.results import Perfect as Perfect
from realoptions.analysis.information.sampled import sampled_information
from realoptions.analysis.information.signals import read_signals
from realoptions.arrays import Progress
from realoptions.loader import Source, load
from realoptions.parallel import with_executor


@with_executor
def information(
    source: Source,
    *,
    chances: Sequence[str] = (),
    tests: Mapping[str, Mapping[str, object]] | None = None,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> Information:
    """Find what it is worth to know an outcome in advance, to buy a test, and to have each option.

    Information arrives before the first decision. Each figure stands alone, so they do not add up. Where
    forecasts move, each case is solved on the same scenarios, and a gain under twice its standard error is
    given as 0.

    Parameters
    ----------
    source : Model, dict, networkx.DiGraph, path or str
        A plan or a tree, as for `load`.
    chances : sequence of str, optional
        The chances and unknowns to value. By default, all. Where forecasts move, "future prices" is one
        too.
    tests : dict, optional
        Imperfect tests, in place of the file's `tests` and in the same form: for each name, a `chance`, a
        `cost`, and the `likelihoods` of each reading under each outcome.
    executor : concurrent.futures.Executor, optional
        Workers to share the work, such as a `ProcessPoolExecutor`. They change no result.
    progress : callable, optional
        Called now and then with two numbers: the work done, and the work in all.

    Returns
    -------
    Information
        What each piece of knowledge, each test and each option adds, in the model's currency.

    Raises
    ------
    InputError
        If the model is faulty, is a lattice, has no such chance, or has a rule that ignores probabilities;
        or if a test is faulty, or is given where forecasts move.

    Examples
    --------
    >>> import realoptions as ro
    >>> found = ro.information("wildcatter", chances=["Oil"])
    >>> round(found.value, 1), round(found.perfect[0].adds, 1)
    (22.5, 32.5)
    """
    model = load(source)
    if what_if := model.solved.what_if:
        read_signals(model, tests)  # it refuses any
        return sampled_information(model, what_if, chances, progress)
    return exact_information(model.as_tree("the value of information"), chances, tests, progress)
