"""What both reports show: the valuation, the inputs, and the warnings met on the way."""

import os
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from pathlib import Path

from realoptions.analysis.value import Valuation, value
from realoptions.errors import InputWarning
from realoptions.model.base import Model
from realoptions.reports.content.inputs import Inputs, inputs_of

_NOTED = ContextVar[Sequence[warnings.WarningMessage] | None]("noted", default=None)


@dataclass(frozen=True, eq=False)
class Report:
    model: Model
    valuation: Valuation
    inputs: Inputs
    warnings: Sequence[str]


@contextmanager
def noting_warnings() -> Iterator[None]:
    """Keep the warnings raised inside for `gather`, and pass them on afterwards.

    A command begins this before it loads the model, since most warnings are about the files.
    """
    if _NOTED.get() is not None:
        yield
        return
    caught: list[warnings.WarningMessage] = []
    try:
        with warnings.catch_warnings(record=True, action="always", category=InputWarning) as caught:
            _NOTED.set(caught)
            yield
    finally:
        _NOTED.set(None)
        for warning in {str(x.message): x for x in caught}.values():
            warnings.warn_explicit(warning.message, warning.category, warning.filename, warning.lineno)


def gather(model: Model) -> Report:
    """Call this after any other analysis that the report needs, so that it has their warnings too."""
    valuation, inputs = value(model), inputs_of(model)
    texts = [str(x.message) for x in _NOTED.get() or () if x.category is InputWarning]
    folders = {str(path.parent) for path in (Path(model.source), *inputs.data_files)}
    for folder in sorted(folders, key=len, reverse=True):
        texts = [text.removeprefix(folder + os.sep) for text in texts]  # the reader has other folders
    return Report(model, valuation, inputs, list(dict.fromkeys(texts)))
