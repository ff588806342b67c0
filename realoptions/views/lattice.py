"""A lattice's exercise boundary as a table."""

import math
from typing import TYPE_CHECKING

from realoptions.views.numbers import NONE, fixed, listed
from realoptions.views.terminal import page, paragraph, table

if TYPE_CHECKING:
    from realoptions.model.boundary import Boundary, Threshold

_MAX_YEARS = 16


def boundary_text(boundary: "Boundary") -> str:
    header, rows = boundary_rows(boundary)
    lead = f"Use each option when the {boundary.quantity} is as shown. Today it is {price(boundary.today)}."
    shown = sum(cell.count(" or ") + 1 for row in rows for cell in row[1:] if cell != NONE)
    later = [situation(series[0]) for series in main_series(boundary).values() if series[0].after]
    notes = [
        f"The {boundary.quantity}s shown are for {'; '.join(later)}." if later else "",
        never_note(boundary),
        "--csv gives more dates and cases." if shown < len(boundary.thresholds) else "",
    ]
    note = paragraph(" ".join(filter(None, notes)))
    return page(paragraph(lead), table(header, rows, left=range(len(header))), note) if rows else note


def never_note(boundary: "Boundary") -> str:
    searched = f"a {boundary.quantity} from a twentieth of today's to 20 times it"
    return f"It is never best to use {listed(boundary.never, 'or')} at {searched}." if boundary.never else ""


def boundary_rows(boundary: "Boundary") -> tuple[list[str], list[list[str]]]:
    """The header, and a row for each of some years, with a column for each option."""
    series = main_series(boundary)
    years = sorted({x.year for thresholds in series.values() for x in thresholds})
    if len(years) > _MAX_YEARS:
        ends = {x.year for thresholds in series.values() for x in (thresholds[0], thresholds[-1])}
        whole = [year for year in years if year == round(year)]
        years = whole if len(whole) > _MAX_YEARS // 4 else years
        years = sorted(ends.union(years[:: math.ceil(len(years) / _MAX_YEARS)]))
    rows = [
        [
            f"{year:g}",
            *(" or ".join(_range(x) for x in xs if x.year == year) or NONE for xs in series.values()),
        ]
        for year in years
    ]
    return ["Year", *series], rows


def main_series(boundary: "Boundary") -> dict[str, list["Threshold"]]:
    """Each option's thresholds, in the first state in which it is used."""
    series: dict[str, list[Threshold]] = {}
    for x in boundary.thresholds:
        own = series.setdefault(x.option, [])
        if not own or (own[0].after, own[0].built) == (x.after, x.built):
            own.append(x)
    return series


def situation(threshold: "Threshold") -> str:
    """The option, and what has been done before it."""
    after = f" after {listed(threshold.after)}" if threshold.after else ""
    years = f" in {listed([f'{year:g}' for year in threshold.built])}" if threshold.built else ""
    return threshold.option + after + years


def price(value: float) -> str:
    """Four digits, which is all that a threshold is good for."""
    decimals = 3 - math.floor(math.log10(value * (1 + 1e-9))) if value > 0 else 0
    return fixed(max(decimals, 0))(round(value, decimals))


def _range(threshold: "Threshold") -> str:
    above, below = threshold.above, threshold.below
    if above is None:
        return "any" if below is None else f"below {price(below)}"
    return f"above {price(above)}" if below is None else f"{price(above)} to {price(below)}"
