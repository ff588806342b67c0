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
    """Value perfect information on the `chances`, by default all; each imperfect test; and each option.

    `tests` takes the place of the file's section of that name, and has the same form.
    An `executor`, such as a `ProcessPoolExecutor`, shares the work and changes no result.
    """
    model = load(source)
    if what_if := model.solved.what_if:
        read_signals(model, tests)  # it refuses any
        return sampled_information(model, what_if, chances, progress)
    return exact_information(model.as_tree("the value of information"), chances, tests, progress)
