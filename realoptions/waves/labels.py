"""What a file's labels say of its quantities and units, and what to ask or assume where they are silent."""

import re
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field

from realoptions.errors import InputError, Place, suggest, warn
from realoptions.units import HOURS_PER_YEAR
from realoptions.waves.names import ANY_HEIGHT, words

METRES = {"m": 1.0, "cm": 0.01, "ft": 0.3048}
KILOWATTS = {"W": 0.001, "kW": 1.0, "MW": 1000.0}
AXES = ("hs", "period")
DATE_ORDERS = ("dmy", "mdy", "ymd")
_UNIT_NAMES = {
    "m": words("m(?![/²^])|met(er|re)s?"),
    "cm": words("cm|centimet(er|re)s?"),
    "ft": words("ft|feet|foot"),
    "mm": words("mm|millimet(er|re)s?"),
    "W": words(r"(w|watts?)(?!\s*/\s*m\b)"),
    "kW": words(r"(kw|kilowatts?)(?!\s*/\s*m\b)"),
    "MW": words(r"(mw|megawatts?)(?!\s*/\s*m\b)"),
}


def units_in(text: str, known: Collection[str]) -> list[str]:
    return [unit for unit in known if _UNIT_NAMES[unit].search(text)]


def one_of(option: str, given: str | None, known: Collection[str]) -> str | None:
    """An option's value in its usual letter case."""
    if given is None:
        return None
    for name in known:
        if name.casefold() == given.casefold():
            return name
    raise InputError(f"{option} cannot be '{given}'.{suggest(given, known)}")


class NoPeriodError(InputError):
    """A site file gives no period that can be used. Its heights may still serve for weather windows."""


@dataclass(frozen=True)
class FileReading:
    """The reading of one file: what the user said of it, and a growing list of what was assumed."""

    role: str
    place: Place
    period: str | None
    height_unit: str | None
    rows: str | None
    te_per_tz: float
    te_per_tp: float
    date_order: str | None = None
    hs_column: str | None = None
    period_column: str | None = None
    station: str | None = None
    latitude: float | None = None
    longitude: float | None = None
    flags: str | None = None
    flag_column: str | None = None
    heights_only: bool = False
    assumptions: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        for name, ratio in (("te_per_tz", self.te_per_tz), ("te_per_tp", self.te_per_tp)):
            if not 0.5 <= ratio <= 2:
                raise InputError(f"{name} must lie between 0.5 and 2, not {ratio:g}.")
        for name, angle, low, high in (
            ("latitude", self.latitude, -90, 90),
            ("longitude", self.longitude, -180, 360),
        ):
            if angle is not None and not low <= angle <= high:
                raise InputError(f"{name} must lie between {low} and {high} degrees, not {angle:g}.")

    def option(self, name: str) -> str:
        """How to give an option, for a message."""
        return f"--{self.role}-{name.replace('_', '-')} (in a plan or Python: {name})"

    def te_factor(self, stated: str | None, label: str = "") -> float:
        """What turns the file's periods into Te."""
        kind = self.period or stated
        if kind is None:
            what = f"'{label}' is" if label else "its periods are"
            raise NoPeriodError(
                f"the file does not say whether {what} Te, Tp or Tz, and the choice can move the energy by "
                f"20% or more. Give te, tp or tz with {self.option('period')}.",
                self.place,
            )
        if stated and stated != kind:
            warn(f"the file says {stated.title()}; it is read as {kind.title()}, as asked.", self.place)
        factor = {"te": 1.0, "tz": self.te_per_tz, "tp": self.te_per_tp}[kind]
        basis = "as asked" if self.period else f"from '{label}'"
        conversion = "" if kind == "te" else f"; Te = {factor:g} {kind.title()}"
        self.assumptions.append(f"Periods are {kind.title()}, {basis}{conversion}.")
        return factor

    def metres(self, stated: str | None, typical: float) -> float:
        """What turns the file's heights into metres; `typical` is a middling one, as written."""
        unit = self.height_unit or stated
        if stated and stated != unit:
            warn(f"the file gives heights in {stated}; they are read in {unit}, as asked.", self.place)
        factor = 0.001 if unit == "mm" else METRES[unit or "m"]
        fix = f"Give m, cm or ft with {self.option('height_unit')}."
        if typical * factor > 20:
            raise InputError(
                f"a typical wave height of {typical:g} cannot be in {unit or 'm'}. {fix}", self.place
            )
        if unit is None and typical > (6 if self.role == "site" else 12):
            warn(
                f"heights have no unit and are read as metres, but {typical:.1f} m is very high. {fix}",
                self.place,
            )
        if unit != "m":
            self.assumptions.append(
                f"Heights are in {unit}." if unit else "Heights have no unit and are taken as metres."
            )
        return factor


def hours_per_unit(total: float, reading: FileReading, what: str = "cells") -> float:
    """What turns a table's cells, or a list's weights, into hours a year."""
    for unit, whole in (("hours", HOURS_PER_YEAR), ("percent", 100), ("fractions", 1)):
        if abs(total / whole - 1) <= 0.01 + 1e-12:
            reading.assumptions.append(
                f"{what.title()} are {unit}, sum to {total:.6g} and are used as they stand."
            )
            return HOURS_PER_YEAR / whole
    warn(
        f"the {what} sum to {total:.6g}, which is not a whole year (8760 hours, 100% or 1). They are scaled "
        "to one, so the annual energy assumes that any time left out had the same seas.",
        reading.place,
    )
    reading.assumptions.append(f"{what.title()} sum to {total:.6g} and are scaled to a year.")
    return HOURS_PER_YEAR / total


def quoted(names: Iterable[str], most: int = 20) -> str:
    """Names for a message: 'a', 'b' and 3 more."""
    listed = [f"'{name[:80]}'" for name in names]
    more = f" and {len(listed) - most} more" if len(listed) > most else ""
    return ", ".join(listed[:most]) + more


def height_unit_in(labels: str, notes: str) -> str | None:
    """The one unit that labels name. Notes may give a depth too, so there it must follow a height's name."""
    beside = re.findall(rf"(?i)(?:{ANY_HEIGHT.pattern}|heights)[ ,]*(?:are )?(?:in )?[(\[]?([a-z]+)", notes)
    for text in (labels, " ".join(groups[-1] for groups in beside)):
        if len(found := units_in(text, [*METRES, "mm"])) == 1:
            return found[0]
    return None
