"""What `information` returns."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING

from realoptions.display import Result

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class Perfect:
    """Knowing the outcomes of some chances before the first decision."""

    chances: tuple[str, ...]
    value: float | None  # of the model, with that knowledge
    adds: float | None
    note: str = ""  # why there is no value, or what the value assumes
    standard_error: float = 0.0  # of `adds`


@dataclass(frozen=True)
class Reading:
    name: str
    probability: float
    posterior: Mapping[str, float]  # of each outcome of the chance, given this reading
    value: float  # of the model after this reading, leaving out the test's cost
    decision: str | None  # the best first option then


@dataclass(frozen=True)
class Imperfect:
    name: str
    chance: str
    cost: float
    value: float  # of the model with the test, after paying for it
    adds: float  # before paying: the most that the test may cost
    readings: tuple[Reading, ...]


@dataclass(frozen=True)
class OptionValue:
    decision: str
    option: str
    value_without: float
    adds: float
    standard_error: float = 0.0  # of `adds`


@dataclass(frozen=True)
class Information(Result):
    name: str
    basis: str
    currency: str
    value: float
    perfect: tuple[Perfect, ...]  # one for each unknown and each chance
    together: Perfect | None  # if there are several
    tests: tuple[Imperfect, ...]
    options: tuple[OptionValue, ...]
    if_started: "Information | None" = None  # the same with no stopping at first, where that is best
    standard_error: float = 0.0  # of `value`

    @property
    def table(self) -> "pd.DataFrame":
        """`value` is with the information, after any cost; or without the option."""
        import pandas as pd

        rows = []
        for started, case in ((False, self), (True, self.if_started)):
            if case:
                found = [("perfect", x.chances[0], "", x.value, x.adds, x.note) for x in case.perfect]
                if joint := case.together:
                    found.append(("together", "", "", joint.value, joint.adds, joint.note))
                found += [("test", x.chance, x.name, x.value, x.adds, "") for x in case.tests]
                found += [("option", x.decision, x.option, x.value_without, x.adds, "") for x in case.options]
                rows += [(*row, started) for row in found]
        return pd.DataFrame(rows, columns=["kind", "at", "name", "value", "adds", "note", "if_started"])
