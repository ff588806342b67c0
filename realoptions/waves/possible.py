"""Seas that cannot exist, and those that hardly do."""

from collections.abc import Callable

import numpy as np

from realoptions.arrays import Bools, Floats
from realoptions.errors import InputError, Place, warn
from realoptions.waves.sites import ScatterTable

HIGHEST_M = 30
LONGEST_S = 50
_RARE_M, _RARE_S = 20, 30
_LENGTH_PER_S2 = 9.81 / (2 * np.pi)  # a deep-water wave's length in metres is this × its period squared
_BREAKING = 1 / 7
_CHECK = "Check the columns, the unit of the heights and the kind of period."


def impossible(hs_m: Floats, te_s: Floats, place: Callable[[int], Place]) -> Bools:
    """The records to leave out, with a warning. If that is most of them, the file has been misread."""
    known = np.isfinite(hs_m)
    absurd = (hs_m > HIGHEST_M) | (known & (te_s > LONGEST_S))
    steep = ~absurd & (hs_m > _BREAKING * _LENGTH_PER_S2 * te_s**2)
    whole = np.count_nonzero(known & np.isfinite(te_s)) or np.count_nonzero(known)
    for wrong, cause in (
        (absurd, f"a height over {HIGHEST_M} m or a period over {LONGEST_S} s is not a sea state"),
        (steep, "waves break before their height is a seventh of their length"),
    ):
        if count := np.count_nonzero(wrong):
            at = int(wrong.argmax())
            found = f"{cause}, but this record has {_described(hs_m[at], te_s[at])}."
            if count > whole / 2:
                raise InputError(f"{found} So it is with {count} of the {whole}. {_CHECK}", place(at))
            warn(f"{found} Such records are left out ({count} in all).", place(at))
    kept = known & ~absurd & ~steep
    if (rare := kept & ((hs_m > _RARE_M) | (te_s > _RARE_S))).any():
        at = int(rare.argmax())
        warn(
            f"a sea with {_described(hs_m[at], te_s[at])} is all but unknown. Records over {_RARE_M} m or "
            f"{_RARE_S} s are kept ({rare.sum()} in all), but may be faults.",
            place(at),
        )
    for doubtful, what in (
        (hs_m > 0.1 * _LENGTH_PER_S2 * te_s**2, "steeper than 1 in 10, which even storms seldom are"),
        (te_s > 20, "longer than 20 s, which even ocean swell seldom is"),
    ):
        if np.count_nonzero(doubtful := doubtful & kept) > whole / 4:
            warn(
                f"{doubtful.sum() / whole:.0%} of the seas are {what}. {_CHECK}",
                place(int(doubtful.argmax())),
            )
    return absurd | steep


def warn_of_impossible_cells(table: ScatterTable) -> None:
    """A cell counts only if no sea within its edges could exist."""
    lowest_m, shortest_s, longest_s = table.hs_m.edges[:-1, None], table.te_s.edges[:-1], table.te_s.edges[1:]
    wrong = (lowest_m > np.minimum(_BREAKING * _LENGTH_PER_S2 * longest_s**2, _RARE_M)) | (
        shortest_s > _RARE_S
    )
    if (hours := table.hours * wrong).any():
        row, column = np.unravel_index(hours.argmax(), hours.shape)
        warn(
            f"{hours.sum():.3g} hours a year lie in seas too steep, high or long to exist, such as "
            f"{_described(table.hs_m.centres[row], table.te_s.centres[column])}. They are valued as they "
            "stand. Check which way round the table is, and its units.",
            Place(table.source),
        )


def _described(hs_m: float, te_s: float) -> str:
    return f"Hs {hs_m:.3g} m" + (f" and Te {te_s:.3g} s" if np.isfinite(te_s) else "")
