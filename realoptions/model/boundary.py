"""A policy put as the prices at which to use each option."""

from dataclasses import asdict, dataclass, fields
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class Threshold:
    """The prices at which to use one option of a lattice, on one date.

    Attributes
    ----------
    option : str
        The option's name.
    after : tuple of str
        The options that have been used so far.
    built : tuple of float
        The years in which those options built parks.
    year : float
        The date, in years.
    above, below : float or None
        Use the option if the price is above `above` and below `below`. None is no limit.
    """

    option: str
    after: tuple[str, ...]
    built: tuple[float, ...]
    year: float
    above: float | None
    below: float | None


@dataclass(frozen=True)
class Boundary:
    """A lattice's policy, as the prices at which to use each option. At any other price, wait.

    Attributes
    ----------
    quantity : str
        What moves: "price" or "project value".
    base_year : int
        The year of the first date, or 0 if the model gives none.
    today : float
        The price, or the project's value, on that date.
    steps : int
        The number of steps in the lattice.
    thresholds : tuple of Threshold
        The prices for each option and date.
    never : tuple of str
        The options that are best at none of the prices searched.
    table : pandas.DataFrame
        A row for each threshold.
    """

    quantity: str
    base_year: int
    today: float
    steps: int
    thresholds: tuple[Threshold, ...]
    never: tuple[str, ...]

    @property
    def table(self) -> "pd.DataFrame":
        import pandas as pd

        rows = [
            {**asdict(x), "after": "; ".join(x.after), "built": "; ".join(f"{year:g}" for year in x.built)}
            for x in self.thresholds
        ]
        frame = pd.DataFrame(rows, columns=[column.name for column in fields(Threshold)])
        return frame.astype({"above": float, "below": float})
