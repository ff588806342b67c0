"""The model that a job is about: the text in the page, with the values that its sliders have moved."""

import os
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from pathlib import Path

from realoptions.app.folder import stamp
from realoptions.app.workers import Message
from realoptions.arrays import Progress
from realoptions.files import guarding_inputs
from realoptions.loader import parse
from realoptions.model.base import Model
from realoptions.reports.content.inputs import Inputs, inputs_of


@dataclass(frozen=True, eq=False)
class Opened:
    """A model as its text has it. Reading takes as long as valuing, so this is kept from job to job."""

    model: Model
    inputs: Inputs
    data_files: Sequence[Path]
    stamp: str


@dataclass(frozen=True, eq=False)
class Case:
    request: Message
    progress: Progress

    @cached_property
    def opened(self) -> Opened:
        found = _open(self.request["source"], self.request["text"])
        if found.stamp != stamp(found.data_files):
            _open.cache_clear()
            found = _open(self.request["source"], self.request["text"])
        return found

    @cached_property
    def values(self) -> dict[str, str]:
        """A moved value lapses once the file has a new definition for its parameter, or none."""
        written = {parameter.name: parameter.written for parameter in self.opened.inputs.parameters}
        moved: Mapping[str, Message] = self.request.get("values", {})
        return {name: str(x["value"]) for name, x in moved.items() if written.get(name) == x["was"]}

    @property
    def model(self) -> Model:
        """The same object as for the last job, if that had these inputs, so that it is solved only once."""
        return _moved(self.opened, tuple(self.values.items()))

    def located(self, message: str) -> Message:
        """An error or a warning, with the line or the moved parameter that it is about."""
        source: Path = self.request["source"]
        own = re.match(rf"{re.escape(str(source))}(?:, line (\d+))?: |--set (\w+): ", message)
        cause = message[own.end() :] if own else message
        for folder in (source.parent, *self.request["reach"]):
            cause = cause.replace(f"{folder}{os.sep}", "")
        line, parameter = own.groups() if own else (None, None)
        return {"cause": cause, "line": line and int(line), "parameter": parameter}


@lru_cache(maxsize=1)
def _open(source: Path, text: str) -> Opened:
    with guarding_inputs() as read:
        model = parse(text, str(source))
        inputs = inputs_of(model)
    data_files = sorted({*read, *(path.resolve() for path in inputs.data_files)})
    return Opened(model, inputs, data_files, stamp(data_files))


@lru_cache(maxsize=1)
def _moved(opened: Opened, values: tuple[tuple[str, str], ...]) -> Model:
    return opened.model.with_parameters(dict(values))
