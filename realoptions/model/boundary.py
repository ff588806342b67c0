"""A policy put as the prices at which to use each option."""

from dataclasses import asdict, dataclass, fields
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class Threshold:
    """In `year`, use `option` if the price is above `above` and below `below`. None is no limit."""

    option: str
    after: tuple[str, ...]  # the options used so far
    built: tuple[float, ...]  # the years in which those built parks
    year: float
    above: float | None
    below: float | None


@dataclass(frozen=True)
class Boundary:
    """The prices at which to use each option. Where there is no threshold, wait."""

    quantity: str  # what moves: "price" or "project value"
    base_year: int
    today: float
    steps: int
    thresholds: tuple[Threshold, ...]
    never: tuple[str, ...]  # options that are best at no price searched

    @property
    def table(self) -> "pd.DataFrame":
        import pandas as pd

        rows = [
            {**asdict(x), "after": "; ".join(x.after), "built": "; ".join(f"{year:g}" for year in x.built)}
            for x in self.thresholds
        ]
        frame = pd.DataFrame(rows, columns=[column.name for column in fields(Threshold)])
        return frame.astype({"above": float, "below": float})
