"""What both reports show: the valuation, the inputs, and the warnings met on the way."""

import os
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from realoptions.analysis.value import Valuation, value
from realoptions.errors import noting_warnings as noting_warnings
from realoptions.errors import warnings_noted
from realoptions.model.base import Model
from realoptions.reports.content.inputs import Inputs, inputs_of


@dataclass(frozen=True, eq=False)
class Report:
    model: Model
    valuation: Valuation
    inputs: Inputs
    warnings: Sequence[str]


def gather(model: Model) -> Report:
    """Call this inside `noting_warnings`, and after the report's other analyses, to have theirs too."""
    valuation, inputs = value(model), inputs_of(model)
    texts = list(warnings_noted())
    folders = {str(path.parent) for path in (Path(model.source), *inputs.data_files)}
    for folder in sorted(folders, key=len, reverse=True):
        texts = [text.removeprefix(folder + os.sep) for text in texts]  # the reader has other folders
    return Report(model, valuation, inputs, list(dict.fromkeys(texts)))
