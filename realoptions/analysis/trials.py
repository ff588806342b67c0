"""Valuing many trials of any kind of model, in batches that workers can share."""

from collections.abc import Callable, Iterator
from typing import TypeVar

import numpy as np

from realoptions.arrays import Labels, Progress
from realoptions.language.scope import Trials
from realoptions.model.base import Appraisal, Model
from realoptions.parallel import each

_T = TypeVar("_T")
_Setting = TypeVar("_Setting")


def appraise(
    model: Model, trials: Trials, *, strict: bool = True, progress: Progress | None = None
) -> Appraisal:
    """What `Model.appraise` gives, from the workers if there are any."""
    if len(batches := batches_of(model, trials)) < 2:
        return model.appraise(trials, strict=strict, progress=progress)
    return Appraisal.joined(list(_results(_appraise, model, strict, batches, progress)))


def decide(
    model: Model, trials: Trials, decision: str | None = None, progress: Progress | None = None
) -> tuple[Appraisal, Labels]:
    """The appraisal, and for each trial what is done at the watched decision."""
    decision = watched_decision(model, decision)
    if len(batches := batches_of(model, trials)) < 2:
        return model.decide(trials, decision, progress)
    found, taken = zip(*_results(_decide, model, decision, batches, progress), strict=True)
    return Appraisal.joined(found), np.concatenate(taken)


def watched_decision(model: Model, name: str | None = None) -> str | None:
    """The name of the decision whose best option is reported: the first, unless another is named."""
    names = model.decisions
    if name is not None and name not in names:
        raise model.no_such_decision(name)
    return name or next(iter(names), None)


def batches_of(model: Model, trials: Trials) -> list[Trials]:
    """Trials of a simulated input stay together. Their simulations are shared out, and cached here."""
    count = _count(trials)
    if count < 2 or count <= (size := model.trials_at_once) or model.simulated_inputs & trials.keys():
        return [trials]
    return [{name: x[start : start + size] for name, x in trials.items()} for start in range(0, count, size)]


def _count(trials: Trials) -> int:
    return max(map(len, trials.values()), default=1)


def _results(
    task: Callable[[Model, tuple[Trials, _Setting]], _T],
    model: Model,
    setting: _Setting,
    batches: list[Trials],
    progress: Progress | None,
) -> Iterator[_T]:
    done, count = 0, sum(map(_count, batches))
    for batch, result in zip(batches, each(task, model, [(x, setting) for x in batches]), strict=True):
        done += _count(batch)
        if progress:
            progress(done, count)
        yield result


def _appraise(model: Model, job: tuple[Trials, bool]) -> Appraisal:
    trials, strict = job
    return model.appraise(trials, strict=strict)


def _decide(model: Model, job: tuple[Trials, str | None]) -> tuple[Appraisal, Labels]:
    return model.decide(*job, None)
