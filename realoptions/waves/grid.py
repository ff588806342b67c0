"""Finding a grid of wave height against period in a file. Scatter tables and power matrices share this."""

import re
from dataclasses import dataclass
from itertools import islice
from statistics import mode

import numpy as np

from realoptions.arrays import Floats
from realoptions.errors import InputError, raise_all, warn
from realoptions.waves.bins import Bins
from realoptions.waves.labels import METRES, FileReading, height_unit_in
from realoptions.waves.names import ANY_HEIGHT, ANY_PERIOD, SUMMARY, periods_in
from realoptions.waves.table import BLANKS, Row, Table

MOST_ROWS = 2000
_NUMBER = r"(\d*[.,]?\d+(?:e[-+]?\d+)?)\.?\s*(?:m|cm|ft|s|sec)?"
_LABEL = re.compile(
    rf"[\[(]?(?:([<≤>≥])=?\s*)?{_NUMBER}(?:\s*(?:[-–\u2014−~;]|to|\.\.+|, )\s*<?{_NUMBER}|\s*(\+))?[\])]?",
    re.I,
)
_CELL_UNIT = re.compile(r"(?i)(?<=[\d.])\s*([km]?w|h|hrs?|hours?)$")
_MARGINAL_SHARE = re.compile(r"\s*\|\s*[\d.,]+\s*%$")  # MET Norway labels a bin "7-8 | 30.00%"
_SAM_CENTRES = (np.arange(0.25, 10, 0.5).tolist(), np.arange(0.5, 21).tolist())


@dataclass(frozen=True, eq=False)
class ScatterGrid:
    """`values` has shape (heights, periods). `texts` are the corner, the side labels and the notes."""

    hs_m: Bins
    te_s: Bins
    values: Floats
    texts: tuple[str, str, str]


def read_grid(table: Table, reading: FileReading) -> ScatterGrid | None:
    """The file's grid in metres and seconds of Te, or None if it holds none."""
    rows = [
        Row(row.line, tuple(_MARGINAL_SHARE.sub("", cell) for cell in row.cells))
        for row in islice(table.rows(), MOST_ROWS + 1)
    ]
    found = _find_header(rows, table.delimiter == " ")
    if found is None or _is_list(rows[: found[0] + 1]):
        return None
    if len(rows) > MOST_ROWS:
        raise InputError(
            f"a table may have at most {MOST_ROWS} rows. A time series needs a header row.", table.place()
        )
    at, header, side = found
    last = max(column for column, cell in enumerate(header.cells) if _LABEL.fullmatch(cell))
    below = rows[at + 1 :]
    body = [row for row in below if _LABEL.fullmatch(_cell(row, side))]
    others = [row for row in below if not _LABEL.fullmatch(_cell(row, side))]
    if "" in header.cells[side + 1 : last]:
        raise InputError(
            f"the label of column {header.cells.index('', side + 1) + 1} is blank. Give it its bin, or take "
            "the column out.",
            table.place(header.line),
        )
    values, unit = _values(table, body, range(side + 1, last + 1))
    _check_margins(table, header, body, others, side, values)
    down, row_order = _bins(table, [(_cell(row, side), row.line) for row in body])
    across, column_order = _bins(table, [(cell, header.line) for cell in header.cells[side + 1 : last + 1]])
    values = values[np.ix_(row_order, column_order)]
    if not values.any():
        raise InputError("every cell of the table is zero or blank.", table.place(header.line))
    texts = (
        " ".join([*header.cells[: side + 1], unit]).strip(),
        " ".join(cell for row in body for cell in row.cells[: side + 1]) + " " + header.cells[last],
        "\n".join(" ".join(row.cells).strip() for row in rows[:at] + others),
    )
    return _in_metres_and_te(down, across, values, texts, reading)


def _cell(row: Row, column: int) -> str:
    return row.cells[column] if column < len(row.cells) else ""


def _label_columns(row: Row) -> list[int]:
    return [column for column, cell in enumerate(row.cells) if _LABEL.fullmatch(cell)]


def _is_list(rows: list[Row]) -> bool:
    """Whether the last of these rows is a record under named columns, and so no row of bins."""
    *above, last = rows
    return bool(_LABEL.fullmatch(last.cells[0])) and any(
        len(row.cells) >= len(last.cells) and all(row.cells) and ANY_HEIGHT.search(" ".join(row.cells))
        for row in above[-2:]
    )


def _find_header(rows: list[Row], spaced: bool) -> tuple[int, Row, int] | None:
    """The index of the row of column labels, that row, and the column of row labels."""
    numeric = [(at, columns) for at, row in enumerate(rows[:200]) if (columns := _label_columns(row))]
    for k, (at, columns) in enumerate(numeric[:-2]):
        header, first = rows[at], numeric[k + 1][0]
        if all(name.search(rows[first].cells[0]) for name in (ANY_HEIGHT, ANY_PERIOD)):
            continue  # the next row has the corner, so this one is a title with numbers in it
        side = mode(below[0] for _, below in numeric[k + 1 : k + 6])
        if spaced:  # the corner may be any number of words, or none
            if not _LABEL.fullmatch(header.cells[-1]) and not SUMMARY.fullmatch(header.cells[-1]):
                continue
            start = len(header.cells) - len(rows[first].cells) + 1
            if start not in (columns[0], columns[0] + 1):
                continue
            header = Row(header.line, (" ".join(header.cells[:start]), *header.cells[start:]))
            columns = _label_columns(header)
        # A row of bins that lacks its first label is still the header, or the next row would pass for it.
        lacks_first = (
            len(header.cells) == max(len(rows[below].cells) for below, _ in numeric[k + 1 : k + 6])
            and not any(header.cells[side + 1 : columns[0]])
            and columns[0] == side + 2
            and not all(name.search(" ".join(rows[first].cells)) for name in (ANY_HEIGHT, ANY_PERIOD))
            and (len(columns) > 1 or bool(ANY_HEIGHT.search(header.cells[side])))
        )
        if (side + 1 in columns or len(columns) > 4 or lacks_first) and columns[-1] > side + 1:
            return at, header, side
    return None


def _values(table: Table, body: list[Row], columns: range) -> tuple[Floats, str]:
    """The cells, and the unit that is written in them, if any."""
    units: dict[str, int] = {}
    values = np.zeros((len(body), len(columns)))
    problems = []
    for at, row in enumerate(body):
        for column, cell in enumerate(row.cells[columns.start : columns.stop]):
            if unit := _CELL_UNIT.search(cell):
                units.setdefault("h" if unit[1][0] in "hH" else unit[1].lower(), row.line)
                cell = cell[: unit.start()]
            value = 0.0 if cell.casefold() in BLANKS else table.number(cell.rstrip(" %"), row.line)
            if value is None or not 0 <= value < 1e15:
                cause = f"'{cell}' is not a number of 0 or more. Leave an empty cell blank or write 0."
                problems.append(InputError(cause, table.place(row.line)))
            else:
                values[at, column] = value
    if len(units) > 1:
        cause = f"the cells mix units ({', '.join(units)}). Write them all in one."
        problems.append(InputError(cause, table.place(max(units.values()))))
    raise_all(problems, most=5)
    return values, "".join(units)


def _check_margins(
    table: Table, header: Row, body: list[Row], others: list[Row], side: int, values: Floats
) -> None:
    """Numbers beside or below the grid are left out, so they must be totals."""
    end = side + 1 + values.shape[1]
    margins = [
        (row.line, " ".join(row.cells[: side + 1]), [_cell(row, at) for at in range(side + 1, end)], 0)
        for row in others
    ] + [
        (header.line, _cell(header, at), [_cell(row, at) for row in body], 1)
        for at in range(end, max(len(row.cells) for row in body))
    ]
    for line, label, cells, axis in margins:
        numbers = [table.number(_CELL_UNIT.sub("", cell).rstrip(" %"), line) or 0.0 for cell in cells]
        sums = values.sum(axis=axis)
        is_note = axis == 0 and re.fullmatch(r"\D+", label.strip()) and np.count_nonzero(numbers) < 2
        if any(numbers) and not (
            is_note or SUMMARY.search(label) or np.allclose(numbers, sums, atol=0.02 * sums.max())
        ):
            what = "column" if axis else "row"
            named = f"labelled '{label.strip()}'" if label.strip() else "with no label"
            raise InputError(
                f"the {what} {named} holds numbers but is neither a bin nor a total. Label it like 1.5, "
                "1.0-1.5, <3 or Total, or take it out.",
                table.place(line),
            )


def _bounds(table: Table, label: str, line: int) -> tuple[float, float]:
    """The ends of a bin: equal for a centre, infinite where it is open."""
    match = _LABEL.fullmatch(label)
    if match is None:
        raise InputError(f"'{label}' is not a bin. Write it like 1.5, 1.0-1.5 or <3.", table.place(line))
    sign, first, second, plus = match.groups()
    low, high = (table.number(text, line) for text in (first, second or first))
    if low is None or high is None or not low <= high < 1e6:
        raise InputError(f"the bin '{label}' must run from a low number to a higher one.", table.place(line))
    if second or not (sign or plus):
        return low, high
    return (-np.inf, low) if sign in ("<", "≤") else (low, np.inf)


def _bins(table: Table, labels: list[tuple[str, int]]) -> tuple[Bins, list[int]]:
    """Bins in rising order, and where each was in the file. An open bin is as wide as its neighbour."""
    bounds = [_bounds(table, label, line) for label, line in labels]
    order = sorted(range(len(bounds)), key=lambda index: bounds[index])
    low, high = np.array([bounds[at] for at in order]).T
    ranged = bool((np.isfinite(low) & np.isfinite(high) & (low < high)).any())
    if np.isinf(low[1:]).all() and np.isinf(low[0]):  # "<1", "<2", "<3": each starts where the last ended
        low[1:], ranged = high[:-1], True
    for end, inner, bound, way in ((0, 1, high[0], -1), (-1, -2, low[-1], 1)):
        if np.isinf(high[end] - low[end]) and np.isfinite([bound, low[inner], high[inner]]).all():
            width = high[inner] - low[inner] or 2 * abs(bound - low[inner])
            if width:
                low[end], high[end] = sorted((bound, max(bound + way * width, 0)))
            else:  # "9, 10, >10" names the next step along
                step = abs(low[inner] - low[inner - way]) if len(low) > 2 else 0
                low[end] = high[end] = max(bound + way * step, 0)
    for at in range(1, len(order)):
        if not (-np.inf < low[at - 1] <= high[at - 1] <= low[at] and low[at - 1] < high[at] < np.inf):
            (before, _), (label, line) = labels[order[at - 1]], labels[order[at]]
            raise InputError(f"the bins '{before}' and '{label}' repeat or overlap.", table.place(line))
    centres = (low + high) / 2
    if ranged and (low < high).all():
        return Bins(centres, np.concatenate([low[:1], (high[:-1] + low[1:]) / 2, high[-1:]])), order
    return Bins.around(centres), order


def _in_metres_and_te(
    down: Bins, across: Bins, values: Floats, texts: tuple[str, str, str], reading: FileReading
) -> ScatterGrid:
    corner, labels, notes = texts
    unit = height_unit_in(f"{corner} {re.sub(r'[0-9]', ' ', labels)}", notes)
    means = [
        float(np.average(bins.centres, weights=values.sum(axis))) for bins, axis in ((down, 1), (across, 0))
    ]
    if not _heights_run_down(means, corner, METRES.get(reading.height_unit or unit or "m", 0.001), reading):
        down, across, values, means = across, down, values.T, means[::-1]
        reading.assumptions.append("Rows are periods and columns are heights.")
    named = next((text for text in texts if periods_in(text)), "")
    kinds = periods_in(named)
    if len(kinds) == 1:
        label = corner if named == corner else kinds[0].title()
        te_factor = reading.te_factor(kinds[0], label)
    elif re.fullmatch(r"(?i)0([.,]0*)?(e[-+]0+)?", corner) and not kinds and reading.period is None:
        te_factor = 1.0
        reading.assumptions.append(
            "Periods are taken as Te: a bare table with 0 in its corner is SAM's layout."
        )
        if (down.centres.tolist(), across.centres.tolist()) != _SAM_CENTRES:
            fix = f"If they are not, give tp or tz with {reading.option('period')}."
            warn(f"periods are taken as Te, as in SAM, though the bins are not SAM's. {fix}", reading.place)
    else:
        te_factor = reading.te_factor(None)
    return ScatterGrid(down.scaled(reading.metres(unit, means[0])), across.scaled(te_factor), values, texts)


def _heights_run_down(means: list[float], corner: str, metres: float, reading: FileReading) -> bool:
    """A corner "Hs/Te" names the rows first, but people turn tables and keep it, so the sea has first say."""
    if reading.rows:
        return reading.rows == "hs"
    # Waves break before their height reaches about 0.15 Te², a seventh of their length.
    as_is, turned = (hs * metres < 0.15 * period**2 and period < 30 for hs, period in (means, means[::-1]))
    height, period = ANY_HEIGHT.search(corner), ANY_PERIOD.search(corner)
    if as_is != turned:
        return as_is
    if height and period:
        return height.start() < period.start()
    if height:
        return True
    raise InputError(
        "the file does not say whether its rows are heights or periods. Write Hs/Te, or the like, in the "
        f"corner cell, or give hs or period with {reading.option('rows')}.",
        reading.place,
    )
