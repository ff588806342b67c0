"""Wave energy converters: the power each gives in a sea state."""

from dataclasses import dataclass

import numpy as np

from realoptions.arrays import Bools, Floats, Ints, Number
from realoptions.errors import InputError, suggest
from realoptions.waves.bins import TIE, Bins
from realoptions.waves.sites import POWER_COEFFICIENT

INTERPOLATIONS = ("nearest", "bilinear")
OUTSIDE_RULES = ("edge", "zero")
MOST_CAPTURE = 3  # a point absorber can draw on more than its own width, but 20 is meant as 20%


@dataclass(frozen=True, eq=False)
class PowerMatrix:
    """A device's power in each sea state, as `read_device` returns it.

    Attributes
    ----------
    hs_m, te_s : Bins
        The `centres` and `edges` of its significant wave heights in metres, and energy periods in seconds.
    kw : numpy.ndarray
        The power, of shape (heights, periods).
    rated_kw : float
        The highest cell.
    interpolation : {'nearest', 'bilinear'}
        How power is found between the centres of cells.
    outside : {'edge', 'zero'}
        The power beyond the matrix.
    source : str
        Its file.
    assumptions : tuple of str
        How the file was read.
    """

    hs_m: Bins
    te_s: Bins
    kw: Floats
    interpolation: str = "nearest"
    outside: str = "edge"
    source: str = "device"
    assumptions: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        for name, known in (("interpolation", INTERPOLATIONS), ("outside", OUTSIDE_RULES)):
            if (given := getattr(self, name)) not in known:
                raise InputError(f"{name} cannot be '{given}'.{suggest(given, known)}")
        shape = (len(self.hs_m.centres), len(self.te_s.centres))
        if self.kw.shape != shape:
            raise InputError(f"kw has shape {self.kw.shape}, but (heights, periods) is {shape}.")

    @property
    def rated_kw(self) -> float:
        return float(self.kw.max())

    def is_outside(self, hs_m: Number, te_s: Number) -> Bools:
        return self.hs_m.outside(hs_m) | self.te_s.outside(te_s)

    def power_kw(self, hs_m: Number, te_s: Number) -> Floats:
        kw = self._look_up(hs_m, te_s)
        return kw if self.outside == "edge" else np.where(self.is_outside(hs_m, te_s), 0.0, kw)

    def _look_up(self, hs_m: Number, te_s: Number) -> Floats:
        if self.interpolation == "nearest":
            return np.asarray(
                self.kw.take(self.hs_m.nearest(hs_m) * self.kw.shape[1] + self.te_s.nearest(te_s))
            )
        row, up = _between(self.hs_m.centres, hs_m)
        column, across = _between(self.te_s.centres, te_s)
        lower = self.kw[row, column] * (1 - across) + self.kw[row, column + 1] * across
        upper = self.kw[row + 1, column] * (1 - across) + self.kw[row + 1, column + 1] * across
        return np.asarray(lower * (1 - up) + upper * up)


def _between(centres: Floats, values: Number) -> tuple[Ints, Floats]:
    """The centre below each value, and how far the value lies towards the next."""
    position = np.interp(values, centres, np.arange(len(centres)))
    below = np.minimum(position.astype(np.intp), len(centres) - 2)
    return below, position - below


@dataclass(frozen=True)
class CaptureDevice:
    """A device known only by the share of wave power that it captures across its width.

    Power is min(capture_ratio × width_m × power_coefficient × Hs² × Te, rated_kw), and 0 below `cut_in_m`.

    Parameters
    ----------
    capture_ratio : float
        The share of the wave power across its width that it delivers, such as 0.2. At most 3.
    width_m : float
        Its width, facing the waves.
    rated_kw : float
        The cap on its power.
    cut_in_m : float, default 0
        The lowest significant wave height in which it runs.
    power_coefficient : float, default 0.4906
        Wave power in kW/m for each Hs² × Te. The default is ρg² / 64π, for deep sea water.

    Raises
    ------
    InputError
        If a number is negative, the width, cap or coefficient is 0, or the ratio is over 3.

    Examples
    --------
    >>> import realoptions as ro
    >>> device = ro.CaptureDevice(0.2, width_m=20, rated_kw=500)
    >>> round(float(device.power_kw(2.0, 8.0)), 1), float(device.power_kw(8.0, 12.0))
    (62.8, 500.0)
    """

    capture_ratio: float
    width_m: float
    rated_kw: float
    cut_in_m: float = 0.0
    power_coefficient: float = POWER_COEFFICIENT

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            may_be_zero = name in ("capture_ratio", "cut_in_m")
            if not (0 < value < np.inf or (may_be_zero and value == 0)):
                raise InputError(
                    f"{name} must be {'0 or more' if may_be_zero else 'above 0'}, not {value:g}."
                )
        if (ratio := self.capture_ratio) > MOST_CAPTURE:
            raise InputError(
                f"capture_ratio is at most {MOST_CAPTURE}. For {ratio:g} percent, write {ratio:g}%."
            )

    def power_kw(self, hs_m: Number, te_s: Number) -> Floats:
        return np.where(hs_m >= self.cut_in_m - TIE, self.running_kw(hs_m, te_s), 0.0)

    @property
    def assumptions(self) -> tuple[str, ...]:
        return (
            f"Power is {self.capture_ratio:g} × {self.width_m:g} m × {self.power_coefficient:.5g} Hs²Te, "
            f"up to {self.rated_kw:g} kW, from a height of {self.cut_in_m:g} m.",
        )

    def running_kw(self, hs_m: Number, te_s: Number) -> Floats:
        """The power if there were no cut-in."""
        captured_kw = self.capture_ratio * self.width_m * self.power_coefficient * hs_m**2 * te_s
        return np.asarray(np.minimum(captured_kw, self.rated_kw))


Device = PowerMatrix | CaptureDevice
