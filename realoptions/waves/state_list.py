"""A list of sea states with a weight for each, and no times."""

from itertools import islice

import numpy as np

from realoptions.arrays import Floats
from realoptions.errors import InputError
from realoptions.waves.columns import Columns
from realoptions.waves.grid import MOST_ROWS
from realoptions.waves.header import Header, names_in
from realoptions.waves.labels import FileReading, hours_per_unit, quoted
from realoptions.waves.layout import classify, with_waves
from realoptions.waves.names import ANY_HEIGHT, ANY_PERIOD, SUMMARY, WEIGHT, bare
from realoptions.waves.possible import impossible
from realoptions.waves.series import sea_states_in
from realoptions.waves.sites import ScatterTable, SeaStateList
from realoptions.waves.table import Table


def find_list(table: Table, reading: FileReading) -> Header | None:
    """A row of names, with no numbers, that has a height in one column and a period in another."""
    rows = list(islice(table.rows(), 100))
    for at, row in enumerate(rows[:-1]):
        names = names_in(row, table)
        heights = {k for k, name in enumerate(names) if ANY_HEIGHT.search(name) or name == reading.hs_column}
        periods = {
            k for k, name in enumerate(names) if ANY_PERIOD.search(name) or name == reading.period_column
        }
        if any(table.number(name, row.line) is not None for name in names):
            return None
        if heights and periods - heights and all(names[1:]):
            below = [x for x in rows[at + 1 : at + 3] if len(x.cells) > min(heights)]
            first = next((x for x in below if x.cells[min(heights)][:1].isdigit()), None)
            if first is not None:
                units = rows[at + 1].cells if rows[at + 1] is not first else ()
                titles = "\n".join(" ".join(above.cells) for above in rows[:at])
                return Header(
                    row.line, titles, names, (*units, *[""] * len(names))[: len(names)], first.line, {}
                )
    return None


def weight_columns(header: Header) -> list[int]:
    return [
        at
        for at, name in enumerate(header.names)
        if WEIGHT.fullmatch(bare(name)) and "hz" not in f"{name} {header.units[at]}".lower()
    ]


def read_list(table: Table, header: Header, reading: FileReading) -> SeaStateList | ScatterTable:
    """A list whose heights and periods lie on an even grid is a scatter table, written one cell to a line."""
    place = table.place(header.line)
    if not (weights := weight_columns(header)):
        raise InputError(
            f"there is no column of times among {quoted(header.names)}. Add one, such as 2007-01-31 18:00; "
            "or for a list of sea states, add a column of their weights, named weight or hours.",
            place,
        )
    layout = with_waves(classify(header.labels, header.titles, reading), reading, place)
    columns = Columns(
        table, header, [0, *weights, *layout.heights, *layout.periods], layout.holding("flag", "station")
    )
    for at in layout.holding("station"):
        if len(stations := set(columns.coded(at)[1]) - {""}) > 1:
            raise InputError(f"the list mixes places ({quoted(sorted(stations))}). Keep one.", place)
    codes, firsts = columns.coded(0)
    is_total = np.array([bool(SUMMARY.fullmatch(cell)) for cell in firsts])[codes]
    weight, *others = (columns.numbers(at, ~is_total) for at in weights)
    rows = columns.aligned(
        ~is_total & (np.isfinite(weight) | np.isfinite(columns.numbers(layout.heights[0])))
    )
    if rows.sum() > 50 * MOST_ROWS:
        raise InputError(f"a list may have at most {50 * MOST_ROWS:,} sea states.", place)
    hs_m, te_s, flagged = sea_states_in(columns, layout, rows, reading)
    rows &= ~flagged & (weight != 0)
    if (wrong := rows & ~((weight > 0) & np.isfinite(hs_m + te_s + weight))).any():
        cause = "a sea state needs a height, a period and a weight of 0 or more."
        raise InputError(cause, columns.place(int(wrong.argmax())))
    if not rows.any():
        raise InputError("every weight is zero.", place)
    for at, other in zip(weights[1:], others, strict=True):
        if not np.allclose(
            other[rows] * weight[rows].sum(),
            weight[rows] * other[rows].sum(),
            0,
            0.01 * other[rows].sum() * weight[rows].sum(),
        ):
            names = quoted(header.names[k] for k in (weights[0], at))
            raise InputError(f"the columns {names} give different weights. Keep one.", place)
    every_m, every_s = hs_m[np.isfinite(hs_m)], te_s[np.isfinite(te_s)]
    rows &= ~impossible(np.where(rows, hs_m, np.nan), te_s, columns.place)
    reading.assumptions.append(
        f"The file lists {rows.sum()} sea states, weighted by '{header.names[weights[0]]}'."
    )
    hours = weight[rows] * hours_per_unit(float(weight[rows].sum()), reading, "weights")
    states = SeaStateList(hs_m[rows], te_s[rows], hours, table.source, tuple(reading.assumptions))
    is_table = all(map(_is_even, (every_m, every_s, states.hs_m, states.te_s)))
    return states.as_table() if is_table else states


def _is_even(values: Floats) -> bool:
    steps = np.diff(np.unique(values))
    return 0 < len(steps) < min(len(values) - 1, MOST_ROWS) and bool(np.allclose(steps, steps[0]))
