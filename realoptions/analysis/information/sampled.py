"""The value of information and of options, for a solver that samples.

Each case is solved afresh on the same scenarios, so its gap from the base case has little noise.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from realoptions.analysis.information.results import Information, OptionValue, Perfect
from realoptions.analysis.information.signals import check_chances
from realoptions.arrays import Floats, Progress
from realoptions.errors import InputError
from realoptions.model.base import Model
from realoptions.model.sampling import PRICES, OptionName, WhatIf, standard_error
from realoptions.parallel import each
from realoptions.tree.information import Undefined

_Case = tuple[tuple[str, ...], tuple[OptionName, ...]]  # what is known early, and what is taken away


def sampled_information(
    model: Model, what_if: WhatIf, chances: Sequence[str], progress: Progress | None
) -> Information:
    check_chances(model, chances, what_if.knowable)
    wanted = [name for name in what_if.knowable if name in chances or not chances]
    facts = tuple(name for name in wanted if name != PRICES)
    groups = [(name,) for name in wanted] + ([facts] if len(facts) > 1 else [])
    bases: list[tuple[OptionName, ...]] = [(), (what_if.stopping,)] if model.solved.says_stop else [()]
    cases: list[_Case] = [(group, barred) for barred in bases for group in [(), *groups]]
    cases += [((), (*barred, option)) for barred in bases for option in what_if.options]
    worth = {}
    for case, means in zip(cases, each(_worth, what_if, cases), strict=True):
        worth[case] = means
        if progress:
            progress(len(worth), len(cases))

    def result(barred: tuple[OptionName, ...]) -> Information:
        base = worth[(), barred]
        if isinstance(base, str):
            raise InputError(base, model.place)
        perfect = [_perfect(what_if, group, worth[group, barred], base) for group in groups]
        without = {option: worth[(), (*barred, option)] for option in what_if.options if option not in barred}
        return Information(
            name=model.name,
            basis=model.basis,
            currency=model.currency,
            value=float(base.mean()),
            perfect=tuple(perfect[: len(wanted)]),
            together=perfect[-1] if len(facts) > 1 else None,
            tests=(),
            options=tuple(_options(without, base)),
            standard_error=standard_error(base),
        )

    first, *started = map(result, bases)
    return replace(first, if_started=started[0] if started else None)


def _worth(what_if: WhatIf, case: _Case) -> Floats | str:
    """The mean of each batch of scenarios, or why there is none."""
    try:
        return what_if.worth(*case)
    except Undefined as error:
        return str(error)
    except InputError as error:  # with an early chance, the plan may be too large to sample
        return error.cause.partition(":")[0].rstrip(".")


def _gain(more: Floats, less: Floats) -> tuple[float, float]:
    """Knowledge and options cannot take value away, so a gap that the noise explains counts as none."""
    gap, error = float((more - less).mean()), standard_error(more - less)
    return gap if gap > max(2 * error, 1e-7 * abs(more.mean())) else 0.0, error


def _perfect(what_if: WhatIf, names: tuple[str, ...], informed: Floats | str, base: Floats) -> Perfect:
    if isinstance(informed, str):
        return Perfect(names, None, None, informed)
    adds, error = _gain(informed, base)
    return Perfect(names, float(base.mean()) + adds, adds, what_if.note_on(names[0]), error)


def _options(without: dict[OptionName, Floats | str], base: Floats) -> Iterator[OptionValue]:
    for (decision, option), means in without.items():
        if not isinstance(means, str):
            adds, error = _gain(base, means)
            yield OptionValue(decision, option, float(base.mean()) - adds, adds, error)
