"""What an inputs sheet says of each parameter, in each of its cases."""

import re
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal

from realoptions.errors import InputError, raise_all, suggest, warn
from realoptions.language.document import Text
from realoptions.model.sheet.layout import InputsSheet
from realoptions.waves.table import BLANKS, NO_RESULT, Row

_WORD = re.compile(r"(?<![\w.])[^\W\d]\w*")
_SCALE = re.compile(
    r"\b(?:[kKM] ?(?:[€$£]|EUR|USD|GBP)|(?:EUR|USD|GBP) ?(?:[kKmM]|bn)\b|(?i:thousand|million|billion))"
    r"|[€$£] ?(?:[kKmM]|bn)\b|\bm[€$£]|['€$£] ?000\b"
)


@dataclass(frozen=True)
class SheetEntry:
    """Each number is spelt as in a model file, and each text knows its cell. Blank keeps the model's own."""

    value: Text
    low: Text
    high: Text
    note: Text


Case = Mapping[str, SheetEntry]
Written = Mapping[str, str]
"""How the model defines each of its parameters."""


def only_case(sheet: InputsSheet, written: Written) -> Case:
    """The column `value`, or the one column of numbers that the sheet has."""
    first, *unread = _case_columns(sheet, written)
    headings = ", ".join(f"'{sheet.header.cells[position]}'" for position in unread)
    place = sheet.table.place(sheet.header.line)
    if unread and "value" not in sheet.columns:
        cause = (
            f"no column is headed `value`, and '{sheet.header.cells[first]}', {headings} each hold a case."
        )
        raise InputError(f"{cause} Rename the one to use, or give the sheet to `compare`.", place)
    if unread:
        warn(f"only `value` is read, and not {headings}. `compare` takes each column as a case.", place)
    return _case(sheet, _rows_by_name(sheet, written), first, written)


def all_cases(sheet: InputsSheet, written: Written) -> dict[str, Case]:
    """Each column of numbers, by its heading."""
    rows, cases = _rows_by_name(sheet, written), dict[str, Case]()
    for position in _case_columns(sheet, written):
        if (heading := sheet.cell(sheet.header, position)) in cases:
            raise InputError(f"two cases are headed '{heading}'. Rename one.", heading.place)
        cases[str(heading)] = _case(sheet, rows, position, written)
    return cases


def _case_columns(sheet: InputsSheet, written: Written) -> list[int]:
    """`value`, then each other column but those of words alone, such as who gave a figure."""

    def is_case(position: int) -> bool:
        cells = [cell for row in sheet.rows if (cell := row.cell(position))]
        if not cells:
            return "value" not in sheet.columns  # the model as it stands
        return any(
            re.match(r"(?:\W|EUR|USD|GBP)*\d|#", cell)
            or cell.endswith(NO_RESULT)
            or _is_formula(cell, written)
            for cell in cells
        )

    found = [sheet.columns["value"]] if "value" in sheet.columns else []
    found += filter(is_case, sheet.others)
    if not found:
        raise InputError("no column is headed `value`.", sheet.table.place(sheet.header.line))
    return found


def _rows_by_name(sheet: InputsSheet, written: Written) -> dict[str, Row]:
    numbers = [*_case_columns(sheet, written), *(sheet.columns.get(end) for end in ("low", "high"))]
    rows: dict[str, Row] = {}
    problems = []
    for row in sheet.rows:
        label = sheet.cell(row, sheet.columns["parameter"])
        name = _parameter(label, written)
        if name in rows:
            cause = f"'{name}' is given again, after row {rows[name].line}. Keep one of them."
            problems.append(InputError(cause, label.place))
        elif name:
            rows[name] = row
        elif any(sheet.cell(row, position) for position in numbers):
            problems.append(InputError(_not_a_parameter(label, written), label.place))
        elif _holds_a_stray_value(row, written):  # any other row is a heading or a footnote
            cause = "a parameter and its value are not in their columns here. Give each its own cell."
            problems.append(InputError(cause, label.place))
    raise_all(problems)
    if not rows:
        raise InputError("no parameter is listed below the headings.", sheet.table.place(sheet.header.line))
    return rows


def _parameter(label: str, names: Collection[str]) -> str:
    """`Tariff high` is `tariff_high`, unless the model has two names so alike. Blank if there is none."""
    if label in names:
        return str(label)
    alike = [name for name in names if name.casefold() == label.casefold().replace(" ", "_")]
    return alike[0] if len(alike) == 1 else ""


def _not_a_parameter(label: str, names: Collection[str]) -> str:
    if not label:
        return "this row has a value, but names no parameter."
    if label.endswith(NO_RESULT):
        return f"{label}. Open the workbook in a spreadsheet program, and save it."
    return f"'{label}' is not a parameter.{suggest(label, names) or ' This model has none.'}"


def _holds_a_stray_value(row: Row, names: Collection[str]) -> bool:
    found = re.match(r"(\w+)\W+\d", " ".join(row.cells).strip())
    return bool(found and _parameter(found[1], names))


def _case(sheet: InputsSheet, rows: Mapping[str, Row], position: int, written: Written) -> Case:
    entries, problems = {}, []
    for name, row in rows.items():
        try:
            entries[name] = _entry(sheet, name, row, position, written)
        except InputError as error:
            problems.append(error)
    raise_all(problems)
    return entries


def _entry(sheet: InputsSheet, name: str, row: Row, position: int, written: Written) -> SheetEntry:
    low, high, note, unit = (sheet.cell(row, sheet.columns.get(x)) for x in ("low", "high", "note", "unit"))
    value = sheet.cell(row, position) or sheet.cell(row, sheet.columns.get("value", position))
    low, high = (Text.at("", x.place) if x.lower() in BLANKS - {"#n/a"} else x for x in (low, high))
    _warn_of_cut_number(sheet, row)
    if position == sheet.columns.get("value") and not (value or low or high):
        warn(f"'{name}' has no value here, so it keeps the model's own.", value.place)
    _check_unit(unit, sheet.header.cells[position], value)
    if value == " ".join(written[name].replace('"', "'").split()) and not re.fullmatch(r"[-\d.]+", value):
        value = Text.at(written[name], value.place)
    else:
        value = _spelt(sheet, value, written)
    return SheetEntry(value, _spelt(sheet, low, written), _spelt(sheet, high, written), note)


def _warn_of_cut_number(sheet: InputsSheet, row: Row) -> None:
    """In a file of commas, `8,5` leaves its 5 in the next column. Among words, that would pass unseen."""
    numbers = [*sheet.others, *(sheet.columns.get(role) for role in ("value", "low", "high"))]
    for position in range(1, len(row.cells)) if sheet.table.delimiter == "," else ():
        pair = ",".join(row.cells[position - 1 : position + 1])
        if position - 1 in numbers and position not in numbers and re.fullmatch(r"\W?\d+,[\d.]+ ?%?", pair):
            cause = f"{pair} is read as two cells. If it is one number, write it without the comma."
            warn(cause, sheet.place(row, position))


def _check_unit(unit: str, heading: str, value: Text) -> None:
    """A unit is for the reader, so one that would change the number must not pass unseen."""
    for words in (unit, heading):
        if _SCALE.search(words) and value:
            warn(f"the value is read as it stands: '{words}' does not scale it.", value.place)
    if (unit == "%" or heading.endswith(("(%)", "[%]"))) and re.fullmatch(r"-?[\d.,]*[1-9][\d.,]*", value):
        cause = (
            f"the unit is %, so {value} may be a percentage or a share. Put the sign in the cell, as in 8%."
        )
        raise InputError(cause, value.place)


def _spelt(sheet: InputsSheet, cell: Text, names: Collection[str]) -> Text:
    """The cell as a model file would have it: a plain number, a percentage or a formula of parameters."""
    if not cell or _is_formula(cell, names):
        return cell
    amount = sheet.table.amount(cell, cell.place)
    if amount is None:
        raise InputError(f"'{cell}' is not a number.{next(_hints(cell, names), '')}", cell.place)
    sign = "+" if cell.startswith("+") else ""  # it may mean a change, of which the model then warns
    return Text.at(sign + spell(amount, as_percentage="%" in cell), cell.place)


def spell(number: float, as_percentage: bool) -> str:
    """The shortest text that reads back as the number."""
    if as_percentage:
        return f"{(Decimal(repr(number + 0.0)) * 100).normalize():f}%"
    return repr(number + 0.0).removesuffix(".0")


def _is_formula(cell: str, names: Collection[str]) -> bool:
    """Arithmetic on numbers alone is not taken: `80-120` and `1/2` are more often a range and a date."""
    return not re.match(r"=|[\d.,]+ ?[^\W\d]", cell) and any(word in names for word in _WORD.findall(cell))


def _hints(cell: str, names: Collection[str]) -> Iterator[str]:
    if re.fullmatch(r"\d{4}-\d\d-\d\d.*", cell):
        yield " The spreadsheet has taken it for a date."
    if cell.startswith("="):
        yield " A CSV file does not work out formulas. Save the sheet from a spreadsheet program."
    if re.fullmatch(r"[\d.,%]+ ?(-|–|to) ?[\d.,%]+", cell):
        yield " Give one value here, and a range under `low` and `high`."
    if re.fullmatch(r"\W?[\d., ]+[^\d.,].*", cell):
        yield " Write the number in full, and put its unit in the note."
    for word in _WORD.findall(cell):
        if "Did you mean" in (hint := suggest(word, names)):
            yield hint
