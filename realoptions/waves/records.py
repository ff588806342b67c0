"""What the readers of text and of netCDF have in common: labelled columns, with one entry for each record."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Protocol

from realoptions.arrays import Bools, Floats, Ints
from realoptions.errors import Place


@dataclass(frozen=True)
class Label:
    """All that a file says of one column. Only netCDF has more than a name and a unit."""

    name: str
    unit: str = ""
    standard_name: str = ""
    long_name: str = ""
    flag_meanings: Mapping[str, str] = field(default_factory=dict)
    flag_names: tuple[str, ...] = ()  # of the columns that hold this one's flags


class Records(Protocol):
    def numbers(self, column: int, records: Bools | None = None) -> Floats:
        """NaN for a blank or a word. Among `records`, a word that is no known blank earns a warning."""

    def coded(self, column: int) -> tuple[Ints, list[str]]:
        """For each entry, its position among the column's distinct texts; and those texts."""

    def unit_in_cells(self, column: int) -> str:
        """The unit that `numbers` found after the numbers themselves, if any."""

    def place(self, entry: int) -> Place: ...
