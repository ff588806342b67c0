"""Dates and times as people spell them, in seconds since 1970 UTC. NaN marks one that cannot be read.

A long record has few distinct days and fewer times of day, so each is parsed once.
"""

import re
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from realoptions.arrays import Floats
from realoptions.errors import warn
from realoptions.waves.labels import DATE_ORDERS, FileReading

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_OTHER_MONTHS = (  # German, French, Spanish and Portuguese, where the first three letters differ
    "ene|jän", "fév|fev", "mär|mrz", "abr|avr", "mai", "juin", "juil", "ago|aoû", "set", "okt|out", "nov",
    "dez|dic|déc",
)  # fmt: skip
_MONTH = [re.compile(f"{english}|{other}") for english, other in zip(_MONTHS, _OTHER_MONTHS, strict=True)]
_ZONES = {
    "z": 0,
    "utc": 0,
    "gmt": 0,
    "wet": 0,
    "west": 1,
    "bst": 1,
    "cet": 1,
    "cest": 2,
    "eet": 2,
    "eest": 3,
    "est": -5,
    "edt": -4,
    "pst": -8,
    "pdt": -7,
    "hst": -10,
    "jst": 9,
    "awst": 8,
    "aest": 10,
    "aedt": 11,
    "nzst": 12,
    "nzdt": 13,
}
_CLOCK = re.compile(
    r"[t\s]*(\d\d?)(?:[:.h]?(\d\d)(?:[:.]?(\d\d(?:[.,]\d+)?))?)?\s*(?:([ap])\.?m\.?)?"
    rf"\s*\(?({'|'.join(_ZONES)})?\)?\s*(?:([-+])(\d\d?):?(\d\d)?)?"
)
_DATE = re.compile(
    r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\W+)?"
    r"(\d{1,4}|[a-zäéû]{3,10})(?:st|nd|rd|th)?\W+(\d\d?|[a-zäéû]{3,10})(?:st|nd|rd|th)?\W+(\d{1,4})\b"
    r"[.,:/-]?(.*)"
)
_COMPACT = re.compile(r"((?:19|20)\d\d)(\d\d)(\d\d)[.:-]?(.*)")
_SINCE = re.compile(r"(?i)(second|sec|minute|min|hour|day)s? since (\d{4}-\d\d?-\d\d?(?:[ T][\d:.]+)?)")
_MATLAB_DAYS_TO_1970 = 719529
_FIRST_YEAR, _LAST_YEAR = 1800, 2200
_EXCEL_DAYS_TO_1970 = 25569
_UNREAD = (np.nan,) * 4 + (0,)


def looks_like_date(cell: str) -> bool:
    """Stricter than the parser, so that a bin such as 10.5-11.0 is not taken for a date."""
    digits = r"\d{1,4}([-/. ]) ?\d\d?\1 ?\d{1,4}(?![.,]\d)|(19|20)\d\d[01]\d[0-3]\d(\d\d){0,3}\b"
    text = _plain(cell)
    named = any(month.search(text) for month in _MONTH) and _DATE.fullmatch(text)
    return bool(re.match(digits, text) or (named and re.search(r"\d", text)))


def from_parts(year: Floats, month: Floats, day: Floats) -> Floats:
    """Midnight of each day. Two-digit years run from 1950 to 2049."""
    changes = np.append(True, (year[1:] != year[:-1]) | (month[1:] != month[:-1]) | (day[1:] != day[:-1]))
    if not changes.all():  # most records fall on the same day as the one before
        starts = np.flatnonzero(changes)
        return np.repeat(
            from_parts(year[starts], month[starts], day[starts]), np.diff(starts, append=len(day))
        )
    year, month, day = np.clip([year, month, day], -1, 9999)
    year = np.where((year >= 0) & (year < 100), year + np.where(year < 50, 2000, 1900), year)
    real = (year >= _FIRST_YEAR) & (year <= _LAST_YEAR) & (month >= 1) & (month <= 12) & (day >= 1)
    months = np.where(real, (year - 1970) * 12 + month - 1, 0).astype(np.int64).astype("datetime64[M]")
    first, following = (start.astype("datetime64[D]").astype(float) for start in (months, months + 1))
    return np.where(real & (day <= following - first), (first + day - 1) * 86400, np.nan)


def from_clocks(cells: Sequence[str]) -> Floats:
    """Seconds after midnight UTC."""
    distinct = set(cells)
    # A spreadsheet drops the zeros from 0030 and 0300, and may hold a time as a fraction of a day.
    numbers = [cell for cell in distinct if re.fullmatch(r"\d+", cell)]
    width = (
        6 if any(len(cell) > 4 for cell in numbers) else 4 if any(len(cell) > 2 for cell in numbers) else 1
    )
    seconds = {cell: _clock(cell.zfill(width) if cell.isdigit() else cell) for cell in distinct}
    if all(re.fullmatch(r"0?([.,]\d+)?", cell) for cell in distinct):
        seconds = {cell: round(float("0" + cell.replace(",", ".")) * 1440) * 60.0 for cell in distinct}
    return np.array([seconds[cell] for cell in cells], float)


def counted_from(label: str) -> tuple[float, float] | None:
    """The origin and the unit, in seconds, of a column of times such as "hours since 1900-01-01"."""
    if (match := _SINCE.search(label)) is None:
        return None
    year, month, day, seconds, _ = _fields(match[2])
    origin = from_parts(*np.array([[year], [month], [day]], float))[0] + seconds
    return origin, {"s": 1, "m": 60, "h": 3600, "d": 86400}[match[1][0].lower()]


def has_other_order(cell: str) -> bool:
    """Whether a date that could not be read would be one with its day and month the other way round."""
    first, second, year, seconds, open_order = _fields(cell)
    days = from_parts(*np.array([[year, year], [first, second], [second, first]], float))
    return bool(open_order and np.isfinite(days + seconds).any())


def from_iso_bytes(cells: NDArray[np.uint8]) -> Floats | None:
    """The quickest way: rows of "YYYY-MM-DD hh:mm", with or without ":ss", that all end alike. Else None."""
    first = cells[0].tobytes().decode(errors="replace")
    match = re.fullmatch(r'("?)\d{4}-\d\d-\d\d[ T]\d\d:\d\d(:\d\d)?(.*)\1', first)
    if match is None or np.isnan(shift := _clock(f"00:00:00{match[3]}")):
        return None
    start, end = match.end(1), match.start(3)
    by_place = np.ascontiguousarray(cells.T)
    varies = [at for at in range(start, end) if first[at].isdigit()]
    digits = by_place[varies]
    digits -= ord("0")
    fixed = (row for at, row in enumerate(by_place) if at not in varies)
    if digits.max() > 9 or any(row.min() != row.max() for row in fixed):
        return None
    century, year, month, day, hour, minute, *second = digits[::2] * np.uint8(10) + digits[1::2]
    if hour.max() > 24 or minute.max() > 59 or (second and second[0].max() > 60):
        return None
    days = from_parts(century * 100.0 + year, month.astype(float), day.astype(float))
    return np.asarray(days + hour * 3600.0 + minute * 60.0 + (second[0] if second else 0) + shift)


def from_text(cells: Sequence[str], date_order: str | None, reading: FileReading) -> Floats:
    if (seconds := _from_iso(cells)) is not None:
        return seconds
    cuts = [colon - 2 if (colon := cell.find(":")) > 2 else len(cell) for cell in cells]
    index: dict[str, int] = {}
    which = [index.setdefault(cell[:cut], len(index)) for cell, cut in zip(cells, cuts, strict=True)]
    clocks = from_clocks([cell[cut:] for cell, cut in zip(cells, cuts, strict=True)])
    return _dates(list(index), date_order, reading)[which] + clocks


def _from_iso(cells: Sequence[str]) -> Floats | None:
    """The quick way, for a file that a program wrote: every cell is ISO 8601, and all are alike."""
    import pandas as pd

    if not cells or not re.match(r"\d{4}-\d\d-\d\d", cells[0]) or set(map(len, cells)) - {len(cells[0]), 0}:
        return None
    try:
        times = pd.to_datetime(list(cells), format="ISO8601", utc=True).tz_localize(None)
    except ValueError:
        return None
    if times.min().year < _FIRST_YEAR or times.max().year > _LAST_YEAR:
        return None
    return np.asarray((times.to_numpy() - np.datetime64(0, "s")) / np.timedelta64(1, "s"))


def _plain(cell: str) -> str:
    text = re.sub(r"(?<=\d)[t_](?=\d|$)", " ", cell.strip().lower())
    return re.sub(r"^(\d\d?)([a-z]{3})(\d\d)", r"\1 \2 \3", text)  # 20JAN2020


def _clock(cell: str) -> float:
    text = cell.strip().lower()
    if not text:
        return 0.0
    match = _CLOCK.fullmatch(text.replace("-", ":") if re.fullmatch(r"\d\d(-\d\d){1,2}", text) else text)
    if match is None:
        return np.nan
    hour, minute, second = int(match[1]), int(match[2] or 0), float((match[3] or "0").replace(",", "."))
    if hour > (12 if match[4] else 24) or minute > 59 or second > 60:
        return np.nan
    if match[4]:
        hour = hour % 12 + (12 if match[4] == "p" else 0)
    ahead = 60 * _ZONES[match[5] or "utc"]
    if match[6]:
        ahead = (int(match[7]) * 60 + int(match[8] or 0)) * int(f"{match[6]}1")
    return (hour * 60 + minute - ahead) * 60 + second


def _fields(cell: str) -> tuple[float, ...]:
    """Three numbers of a date, the seconds to add, and 1 unless the numbers are surely year, month, day."""
    text = _plain(cell)
    if re.fullmatch(r"(1[0-8]\d|[3-9]\d)\d{10}", text) and not _COMPACT.match(text):  # Unix milliseconds
        return 1970, 1, 1, int(text) / 1000, 0
    if match := _COMPACT.fullmatch(text):
        return int(match[1]), int(match[2]), int(match[3]), _clock(match[4]), 0
    if re.fullmatch(r"7[0-4]\d{4}[.,]\d+", text):  # MATLAB's day number
        return 1970, 1, 1, round((float(text.replace(",", ".")) - _MATLAB_DAYS_TO_1970) * 1440) * 60, 0
    if re.fullmatch(r"\d{5}([.,]\d*)?", text):  # a spreadsheet's day number, rounded here to the minute
        return 1970, 1, 1, round((float(text.replace(",", ".")) - _EXCEL_DAYS_TO_1970) * 1440) * 60, 0
    if re.fullmatch(r"\d{9,10}(\.0*)?", text):  # Unix time
        return 1970, 1, 1, float(text), 0
    match = _DATE.fullmatch(text)
    if match is None:
        return _UNREAD
    first, second, third, clock = match.groups()
    if first.isalpha():
        first, second = second, first
    named = (number for number, month in enumerate(_MONTH, 1) if month.match(second))
    middle = int(second) if second.isdigit() else next(named, 0)
    if not first.isdigit() or not middle:
        return _UNREAD
    if len(first) < 4 and second.isalpha():
        first, third = third, first
    return int(first), middle, int(third), _clock(clock), len(first) < 4 and second.isdigit()


def _dates(cells: list[str], date_order: str | None, reading: FileReading) -> Floats:
    *numbers, seconds, open_order = np.array([_fields(cell) for cell in cells], float).reshape(-1, 5).T
    known: Floats = from_parts(*numbers) + seconds
    if not open_order.any():
        return known
    readings = {
        order: np.where(
            open_order, from_parts(*(numbers[order.index(part)] for part in "ymd")) + seconds, known
        )
        for order in DATE_ORDERS
    }
    if date_order:
        return readings[date_order]
    unread = {order: int(np.isnan(days).sum()) for order, days in readings.items()}
    possible = [order for order in DATE_ORDERS if unread[order] == min(unread.values())]
    best = min(
        possible, key=lambda order: np.ptp(np.nan_to_num(readings[order], nan=_first(readings[order])))
    )
    spelled = "/".join({"d": "day", "m": "month", "y": "year"}[part] for part in best)
    rivals = [
        order for order in possible if order != "ymd" and np.isfinite(readings[order][open_order > 0]).all()
    ]
    if any(not np.array_equal(readings[order], readings[best], equal_nan=True) for order in rivals):
        warn(
            f"day and month are ambiguous in dates such as '{cells[int(open_order.argmax())].strip()}'. They "
            f"are read as {spelled}, which gives the shortest record. That affects the months and "
            f"the coverage. Give dmy, mdy or ymd with {reading.option('date_order')}.",
            reading.place,
        )
    reading.assumptions.append(f"Dates are {spelled}.")
    return readings[best]


def _first(days: Floats) -> float:
    return float(days[np.isnan(days).argmin()])
