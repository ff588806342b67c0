"""A model's parameters as people are shown them: each with its value, its range and its note."""

from dataclasses import dataclass

from realoptions.errors import InputError
from realoptions.model.base import Model
from realoptions.model.uncertainty import file_range


@dataclass(frozen=True)
class Parameter:
    name: str
    value: float
    written: str
    derived: bool  # from other parameters
    note: str  # the comment beside it in the file
    changed: bool  # from the file's value, as by --set
    ends: tuple[float, float] | None  # of its range or distribution, if it has one

    @property
    def is_percentage(self) -> bool:
        return self.written.endswith("%") and not self.derived

    @property
    def remark(self) -> str:
        return "; ".join(filter(None, [self.note, "changed from the file" if self.changed else ""]))


def parameters_of(model: Model) -> list[Parameter]:
    return [
        Parameter(
            name=name,
            value=value,
            written=str(model.definitions[name].text),
            derived=bool(model.definitions[name].names),
            note=model.notes.get(name, ""),
            changed=name in model.changed,
            ends=ends_of(model, name),
        )
        for name, value in model.parameters.items()
    ]


def ends_of(model: Model, name: str) -> tuple[float, float] | None:
    try:
        return file_range(model, name) if name in model.uncertainty else None
    except InputError:  # a new value can put a distribution at fault, yet leave the model sound
        return None
