"""The dates of a price history, as years with a fraction. NaN marks one that cannot be read.

A history may name years, quarters or months. Each then stands at its start, a twelfth of a year to a month,
so that they are evenly spaced. Full dates are left to the parser of wave records.
"""

import re
from collections.abc import Sequence

import numpy as np

from realoptions.arrays import Floats
from realoptions.errors import InputError, Place, suggest
from realoptions.waves import stamps
from realoptions.waves.labels import DATE_ORDERS, FileReading

_YEAR = r"(?P<year>(?:1[89]|2[01])\d\d)"
_PERIODS = [
    re.compile(pattern)
    for pattern in (
        rf"(?:[fc]y ?)?{_YEAR}(?:[.,]0+)?",
        rf"{_YEAR}(?:[-/. ]|[- ]?m)(?P<month>\d\d?)",
        rf"{_YEAR}(?P<month>\d\d)",
        rf"(?P<month>\d\d?)[-/. ]{_YEAR}",
        rf"{_YEAR}[-/ ]?q(?P<quarter>[1-4])",
        rf"q(?P<quarter>[1-4])[-/ ]?{_YEAR}",
        rf"{_YEAR}[-/ ]?[sh](?P<half>[12])",
        rf"{_YEAR}[-/ ](?P<name>[a-z]{{3,9}})",
        r"(?P<name>[a-z]{3,9})\.?[-/ ']+(?P<year>\d\d(?:\d\d)?)",
        rf"{_YEAR}/(?:\d\d)?\d\d",  # a financial year, unless every row reads as a month
        rf"{_YEAR}(?P<fraction>\.\d+)?",
    )
]
_MONTH_NAMES = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_SECONDS_A_YEAR = 365.2425 * 86400
_EVEN = 1.25  # months differ in length by less than this factor


def is_date(cell: str) -> bool:
    return stamps.looks_like_date(cell) or any(np.isfinite(_period(cell, form)) for form in _PERIODS)


def read_dates(cells: Sequence[str], date_order: str | None, place: Place) -> tuple[Floats, Floats]:
    """Each date as a year with a fraction, and as a count of calendar months since the year 0."""
    if date_order not in (None, *DATE_ORDERS):
        raise InputError(f"'{date_order}' is not an order of dates.{suggest('', DATE_ORDERS)}")
    forms = [form for form in _PERIODS if form.fullmatch(cells[0].lower())]
    periods = [np.array([_period(cell, form) for cell in cells]) for form in forms]
    if periods and np.isfinite(years := min(periods, key=_faults)).any():
        return years, np.floor(years * 12 + 1e-6)
    seconds = _seconds(cells, date_order, place)
    months = np.nan_to_num(seconds).astype(np.int64).astype("datetime64[s]").astype("datetime64[M]")
    return 1970 + seconds / _SECONDS_A_YEAR, 1970 * 12 + months.astype(np.float64)


def _faults(dates: Floats) -> int:
    return int(np.isnan(dates).sum())


def _period(cell: str, form: re.Pattern[str]) -> float:
    if (found := form.fullmatch(cell.lower())) is None:
        return np.nan
    parts = found.groupdict()
    year, month = int(parts["year"]), int(parts.get("month", 1))
    if year < 100:
        year += 2000 if year < 50 else 1900
    if "name" in parts:
        month = _MONTH_NAMES.index(parts["name"][:3]) + 1 if parts["name"][:3] in _MONTH_NAMES else 0
    within = (int(parts.get("quarter", 1)) - 1) / 4 + (int(parts.get("half", 1)) - 1) / 2
    return (
        year + (month - 1) / 12 + within + float(parts.get("fraction") or 0) if 1 <= month <= 12 else np.nan
    )


def _seconds(cells: Sequence[str], date_order: str | None, place: Place) -> Floats:
    """Where day and month could change places, only an even spacing is allowed to settle it."""
    reading = FileReading("history", place, None, None, None, te_per_tz=1, te_per_tp=1)
    if date_order:
        return stamps.from_text(cells, date_order, reading)
    day_first, month_first = (stamps.from_text(cells, order, reading) for order in ("dmy", "mdy"))
    if _faults(day_first) != _faults(month_first) or np.array_equal(day_first, month_first, equal_nan=True):
        return min(day_first, month_first, key=_faults)
    gaps = [np.diff(np.unique(x[np.isfinite(x)])) for x in (day_first, month_first)]
    even = [len(x) > 0 and np.quantile(x, 0.95) < _EVEN * x.min() for x in gaps]
    if even[0] != even[1] or (all(even) and abs(gaps[0].mean() / gaps[1].mean() - 1) < 0.01):
        return day_first if even[0] else month_first
    doubtful = cells[int(np.argmax(day_first != month_first))]
    cause = f"day and month are ambiguous in dates such as '{doubtful}'. Give dmy or mdy with --date-order."
    raise InputError(cause, place)
