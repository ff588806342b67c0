"""Reading a table of failure modes, one row for each kind of component."""

import os
import re
import unicodedata
from itertools import islice

from realoptions.errors import InputError, Place, raise_all, suggest, warn
from realoptions.operations.inputs import FailureMode, Task
from realoptions.units import HOURS_PER_YEAR
from realoptions.waves.table import BLANKS, Row, Table, read_table

MOST_MODES = 1000

# The first pattern that a heading matches names its column, so the narrow ones come first.
_HEADINGS = {
    "vessel": r"^(vessel|boat)( name| type)?$",
    "location": r"^(repair )?(location|where|place)|on ?site.*(shore|port)|^repair$",
    "cost_per_hour": r"(cost|labou?r|manpower).*\b(per )?(hour|hr|h)\b|hourly",
    "parts_cost": r"\b(parts?|spares?|materials?)\b.*\b(cost|price)|cost of (parts|spares)|^parts$"
    r"|^repair cost\b(?! per)|^cost per (repair|failure)",
    "power_loss": r"(power|output|production|capacity) loss|loss of (power|output|production)|^loss$",
    "mtbf_years": r"\bmtbf\b",
    "failures_per_year": r"^(annual )?(failures?( rate| probability| per|$)"
    r"|(rate|probability)\b(?! of (?!fail)))",
    "repair_hours": r"repair (hours|days|time|duration)|hours (of|to) repair|^hours$|\bmttr\b",
    "quantity": r"^(quantity|qty|count|number)\b(?! of (?!components|parts|items))",
    "failure_mode": r"^(failure )?mode( name)?$",
    "component": r"^(component|name|subsystem)( name)?$",
}
_NEEDED = ("component", "failures_per_year", "repair_hours")
_HOURS_IN = {
    **dict.fromkeys(("minute", "min"), 1 / 60),
    **dict.fromkeys(("hour", "hr", "h"), 1.0),
    "day": 24.0,
    "week": 168.0,
    "month": HOURS_PER_YEAR / 12,
    **dict.fromkeys(("year", "yr", "y", "annum"), float(HOURS_PER_YEAR)),
}
_CURRENCY = r"(?:[€£$]|eur|gbp|usd)"
_MONEY_SCALES = {
    1e3: rf"(?<![a-z])k ?{_CURRENCY}|{_CURRENCY} ?k\b|thousand|(?<!\d)1?,?000(?![\d,])",
    1e6: rf"(?<![a-z])m ?{_CURRENCY}|{_CURRENCY} ?m\b|million",
}
_IN_PORT = {
    "onsite": False,
    "site": False,
    "offshore": False,
    "atsea": False,
    "insitu": False,
} | dict.fromkeys(("port", "inport", "onshore", "ashore", "tow", "towtoport", "harbour", "harbor"), True)


def read_failure_modes(path: str | os.PathLike[str], sheet: str | None = None) -> tuple[FailureMode, ...]:
    """A mode's vessel is "" where the table names none."""
    table = read_table(path, sheet, as_shown=True)
    header, columns = _header(table, list(islice(table.rows(), 30)))
    scales = {name: _scale(name, header.cells[at], table.place(header.line)) for name, at in columns.items()}
    modes: dict[str, FailureMode] = {}
    problems = []
    for count, row in enumerate(row for row in table.rows() if row.line > header.line):
        if count == MOST_MODES:
            raise InputError(f"the table has more than {MOST_MODES} failure modes.", table.place(row.line))
        if row.cells == header.cells or _is_remark(row):
            continue
        try:
            mode = _Cells(table, header, columns, scales, row).mode()
            if modes.setdefault(mode.repair.name, mode) is not mode:
                cause = f"'{mode.repair.name}' is listed twice. Give each failure mode its own name."
                raise InputError(cause, table.place(row.line))
        except InputError as problem:
            problems.append(problem)
    raise_all(problems)
    if not modes:
        raise InputError("there are no failure modes under the headings.", table.place(header.line))
    return tuple(modes.values())


def _words(text: str) -> str:
    return " ".join(re.findall(r"[^\W_]+", unicodedata.normalize("NFKC", text).casefold()))


def _is_remark(row: Row) -> bool:
    first = next(filter(None, row.cells))
    return bool(
        re.fullmatch(r"(grand )?totals?|sum", _words(first)) or re.match(r"(?i)#|(source|notes?):", first)
    )


def _column_of(heading: str) -> str | None:
    return next((name for name, pattern in _HEADINGS.items() if re.search(pattern, _words(heading))), None)


def _header(table: Table, first_rows: list[Row]) -> tuple[Row, dict[str, int]]:
    if not first_rows:
        raise InputError("the file is empty.", table.place())
    header = max(first_rows, key=lambda row: len(set(map(_column_of, row.cells)) - {None}))
    place = table.place(header.line)
    columns: dict[str, int] = {}
    for index, heading in enumerate(header.cells):
        if (name := _column_of(heading)) and columns.setdefault(name, index) != index:
            raise InputError(f"'{header.cells[columns[name]]}' and '{heading}' both give {name}.", place)
    if {"mtbf_years", "failures_per_year"} <= columns.keys():
        del columns["mtbf_years"]
    if "component" not in columns and "failure_mode" in columns:
        columns["component"] = columns.pop("failure_mode")
    given = {*columns, "failures_per_year"} if "mtbf_years" in columns else set(columns)
    if missing := [name for name in _NEEDED if name not in given]:
        known = ", ".join(reversed(_HEADINGS))
        raise InputError(f"the table has no column for {' or '.join(missing)}. Columns are: {known}.", place)
    for heading in header.cells:
        if (
            heading
            and not _column_of(heading)
            and not re.match(r"note|comment|remark|source|descr|id$", _words(heading))
        ):
            warn(f"column '{heading}' is not used.{suggest(heading, _HEADINGS)}", place)
    return header, columns


def _scale(column: str, heading: str, place: Place) -> float:
    """What turns the column's numbers, in the unit that its heading gives, into the unit of its name."""
    if column in ("cost_per_hour", "parts_cost"):
        return next((scale for scale, mark in _MONEY_SCALES.items() if re.search(mark, heading.lower())), 1)
    if column not in ("repair_hours", "failures_per_year", "mtbf_years"):
        return 1
    words = _words(re.sub(r"(\b1 ?)?/", " per ", heading))
    units = {_HOURS_IN.get(word.removesuffix("s")) for word in words.split()} - {None}
    known = "|".join([*_HOURS_IN, "a", "component", "unit", "device", "failure", "repair"])
    if len(units) > 1 or re.search(rf"\d|thousand|million|\bfit\b|\bper (?!({known})s?\b)", words):
        fix = "Give it in hours." if column == "repair_hours" else "Give it per year, or the MTBF in years."
        raise InputError(f"the unit of '{heading}' is not known. {fix}", place)
    hours = units.pop() if units else None
    if column == "repair_hours":
        return hours or 1
    if column == "failures_per_year":
        return HOURS_PER_YEAR / (hours or HOURS_PER_YEAR)
    if hours is None:
        raise InputError("the MTBF needs a heading with its unit, such as mtbf_years.", place)
    return hours / HOURS_PER_YEAR


class _Cells:
    def __init__(
        self, table: Table, header: Row, columns: dict[str, int], scales: dict[str, float], row: Row
    ) -> None:
        self.table, self.line, self.scales = table, row.line, scales
        self.headings = {name: header.cells[index] for name, index in columns.items()}
        self.cells = {name: "".join(row.cells[index : index + 1]) for name, index in columns.items()}
        if len(row.cells) > len(header.cells):
            raise self._problem("this row has more cells than there are headings. Put quotes round a comma.")

    def mode(self) -> FailureMode:
        if not self.cells["component"]:
            raise self._problem(
                "the component has no name. If this row holds units, put them in the headings."
            )
        location = self.cells.get("location", "on site")
        in_port = _IN_PORT.get(_words(location).replace(" ", ""))
        if in_port is None:
            raise self._problem(f"the repair location must be 'on site' or 'port', not '{location}'.")
        repair = Task(
            ": ".join(filter(None, (self.cells["component"], self.cells.get("failure_mode")))),
            self.cells.get("vessel", ""),
            self._number("repair_hours"),
            self._cost("cost_per_hour"),
            self._cost("parts_cost"),
            in_port,
            self.table.place(self.line),
        )
        return FailureMode(repair, self._number("quantity", 1) * self._rate_per_year(), self._power_loss())

    def _rate_per_year(self) -> float:
        if "failures_per_year" in self.cells:
            return self._number("failures_per_year") / (100 if self._is_percent("failures_per_year") else 1)
        if not (years := self._number("mtbf_years")):
            raise self._problem("the MTBF must be above 0.")
        return 1 / years

    def _power_loss(self) -> float:
        loss = self._number("power_loss", 1)
        if "power_loss" in self.cells and self._is_percent("power_loss"):
            # 100% is often saved as 1, so under a heading in percent a small number could mean either.
            if 0 < loss <= 1 and "%" not in self.cells["power_loss"]:
                raise self._problem(
                    f"a power loss of {loss:g} may mean {loss:g}% or {loss:.0%}. Write the % sign."
                )
            loss /= 100
        if loss > 1:
            cell = self.cells["power_loss"]
            raise self._problem(f"the power loss must be from 0 to 1, or from 0% to 100%, not {cell}.")
        return loss

    def _is_percent(self, column: str) -> bool:
        return bool(re.search(r"(?i)%|percent|pct", self.cells[column] + self.headings[column]))

    def _cost(self, column: str) -> float:
        return 0 if self.cells.get(column, "").casefold() in BLANKS else self._number(column)

    def _number(self, column: str, default: float = 0) -> float:
        if column not in self.cells:
            return default
        cell = self.cells[column]
        marks = "% " if column in ("power_loss", "failures_per_year") else "€£$ "
        value = self.table.number(re.sub(r"EUR|GBP|USD", "", cell).strip(marks), self.line)
        if value is None or not 0 <= value <= 1e12:
            found = f"'{cell}'" if cell else "empty"
            raise self._problem(f"'{self.headings[column]}' must be a number, 0 or more, but is {found}.")
        return value * self.scales[column]

    def _problem(self, cause: str) -> InputError:
        return InputError(cause, self.table.place(self.line))
