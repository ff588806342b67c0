"""From labelled columns to a time series: one place's valid sea states, joined over files or years."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import combinations
from pathlib import Path

import numpy as np

from realoptions.arrays import Bools, Floats, Ints
from realoptions.errors import InputError, Place, warn
from realoptions.waves.flags import marked_bad
from realoptions.waves.labels import FileReading, NoPeriodError, height_unit_in, quoted
from realoptions.waves.layout import ColumnLayout
from realoptions.waves.names import PERIODS
from realoptions.waves.places import Spot
from realoptions.waves.possible import LONGEST_S, impossible
from realoptions.waves.records import Records
from realoptions.waves.seasons import warn_of_seasons, warn_of_short_gaps
from realoptions.waves.sites import TimeSeries

_MANY = 0.1  # to lose more than this share of the records earns a warning, and not only a note


@dataclass(frozen=True, eq=False)
class Stretch:
    """The valid records of one file, or of the part of it under one header, and a count of the others."""

    seconds: Floats
    hs_m: Floats
    te_s: Floats
    place: Callable[[int], Place]  # of each valid record
    source: str
    spot: Spot
    dated: int
    flagged: int
    missing: int
    without_period: int  # those of the missing that do have a height


def sea_states_in(
    records: Records, layout: ColumnLayout, among: Bools, reading: FileReading
) -> tuple[Floats, Floats, Bools]:
    """Hs and Te from the best columns, NaN where missing; and the records that flags reject in those."""

    def best(columns: Sequence[int], highest: float) -> tuple[int, Floats]:
        found = {at: records.numbers(at, among) for at in columns}
        if len(found) == 1:
            return columns[0], found[columns[0]]
        counts = {}
        for at, values in found.items():
            sound = among & ~marked_bad(records, layout, [at], among, reading, say=False)
            counts[at] = np.count_nonzero(sound & (_without_codes(values, 99) > 0) & (values <= highest))
        chosen = next(at for at in columns if counts[at] >= 0.9 * max(counts.values()))
        return chosen, found[chosen]

    height, heights = best(layout.heights, np.inf)
    used, te_s = [height], np.full(len(among), np.nan)
    if layout.periods:
        period, periods = best(layout.periods, LONGEST_S)
        used.append(period)
        te_s = _as_te(periods, layout, period, among, reading)
    flagged = marked_bad(records, layout, used, among, reading, say=True)
    label = layout.labels[height]
    stated = re.sub(r"(?i)h.?m.?[0o]", "", f"{label.name} {label.unit}")
    unit = records.unit_in_cells(height) or height_unit_in(stated, layout.titles)
    reading.assumptions.append(f"Heights are from '{label.name}'.")
    hs_m = _as_metres(heights, unit, among & ~flagged, reading)
    if others := layout.passed_over(used):
        reading.assumptions.append(f"Passed over: {quoted(others, 12)}.")
    return hs_m, te_s, flagged


def _as_te(periods: Floats, layout: ColumnLayout, at: int, among: Bools, reading: FileReading) -> Floats:
    kind, name = layout.kinds[at], layout.labels[at].name
    periods = _without_codes(periods, 99)
    periods[periods == 0] = np.nan
    if kind == "fp" or re.search(r"(?i)\bhz\b", f"{name} {layout.labels[at].unit}"):
        periods, name = 1 / periods, f"1 / {name}"
    if kind == "t10" and not reading.period:
        warn(
            f"'{name}' is read as Te, but some providers mean the period of the highest tenth of the waves. "
            f"If it is Te, give te with {reading.option('period')}.",
            reading.place,
        )
    stated = kind if kind in PERIODS else {"fp": "tp", "t10": "te"}.get(kind)
    factor = reading.te_factor(stated, name)
    if reading.period:
        reading.assumptions.append(f"Periods are from '{name}'.")
    # The limit is on the period as written, so it must not pass for a shorter one once converted.
    return np.where(among & (periods > LONGEST_S), periods, periods * factor)


def _as_metres(heights: Floats, unit: str | None, among: Bools, reading: FileReading) -> Floats:
    # 99 cm is an ordinary wave; in any other unit it is a code.
    heights = _without_codes(heights, 999 if (reading.height_unit or unit) in ("cm", "mm") else 99)
    # 9.99 is a code in some records and a storm in others. A storm passes through the heights around it.
    nines = (heights >= 9.99) & (heights < 10)
    if nines.any() and nines.sum() > (~nines & (np.abs(heights - 10) < 2)).sum():
        heights[nines] = np.nan
    known = heights[among & np.isfinite(heights)]
    sample = known[:: len(known) // 10_000 + 1]
    return heights * reading.metres(unit, float(np.median(sample)) if len(known) else 0)


def _without_codes(values: Floats, lowest_code: int) -> Floats:
    """A copy with NaN for negative numbers and runs of nines, such as -1, 99.0, 99.9 and 9999."""
    values = values.copy()
    odd = np.flatnonzero((values < 0) | (values >= lowest_code))
    nines = np.isin(np.floor(values[odd]), (99, 999, 9999, 99999))
    values[odd[nines | (values[odd] < 0) | (values[odd] > 99999)]] = np.nan
    return values


def stretch_of(
    records: Records,
    seconds: Floats,
    chosen: Bools,
    states: tuple[Floats, Floats, Bools],
    spot: Spot,
    reading: FileReading,
) -> Stretch:
    """Those of the `chosen` records whose `states`, from `sea_states_in`, are whole, sound and possible."""
    hs_m, te_s, flagged = states
    has_height = chosen & np.isfinite(hs_m)
    whole = has_height if reading.heights_only else has_height & np.isfinite(te_s)
    sound = whole & ~flagged
    rows = np.flatnonzero(sound & ~impossible(np.where(sound, hs_m, np.nan), te_s, records.place))
    return Stretch(
        seconds[rows],
        hs_m[rows],
        te_s[rows],
        lambda at: records.place(int(rows[at])),
        reading.place.source,
        spot,
        dated=int(np.count_nonzero(chosen)),
        flagged=int(np.count_nonzero(whole & flagged)),
        missing=int(np.count_nonzero(chosen & ~whole)),
        without_period=int(np.count_nonzero(has_height & ~whole & ~flagged)),
    )


def joined(stretches: Sequence[Stretch], reading: FileReading) -> TimeSeries:
    """One record in order of time, with a note of all that was left out."""
    _check_one_place(stretches)
    seconds = np.concatenate([stretch.seconds for stretch in stretches]).round().astype(np.int64)
    hs_m = np.concatenate([stretch.hs_m for stretch in stretches])
    te_s = np.concatenate([stretch.te_s for stretch in stretches])
    losses = _losses(stretches, len(seconds), reading)
    if not (np.diff(seconds) > 0).all():
        seconds, first = np.unique(seconds, return_index=True)
        _warn_of_repeats(stretches, np.setdiff1d(np.arange(len(hs_m)), first))
        hs_m, te_s = hs_m[first], te_s[first]
    series = TimeSeries(seconds.astype("datetime64[s]"), hs_m, te_s, reading.place.source)
    hours = series.record_hours
    if hours.min() < hours.max():
        reading.assumptions.append(
            f"Records are unevenly spaced, and each is weighted by the time it stands for: from "
            f"{hours.min():.3g} to {hours.max():.3g} hours."
        )
    # Setting the field keeps the weights, which `replace` would work out again.
    object.__setattr__(series, "assumptions", tuple(dict.fromkeys([*reading.assumptions, *losses])))
    if not reading.heights_only:
        warn_of_seasons(series)
        warn_of_short_gaps(series)
    return series


def _losses(stretches: Sequence[Stretch], valid: int, reading: FileReading) -> list[str]:
    dated, flagged, missing, without_period = np.sum(
        [(x.dated, x.flagged, x.missing, x.without_period) for x in stretches], axis=0
    ).tolist()
    by_flags = f"{flagged} of {dated} records are flagged as bad or doubtful and are left out."
    if not valid:
        if flagged:
            cause = f"no usable record: {by_flags} To keep them, give none with {reading.option('flags')}."
            raise InputError(cause, reading.place)
        error = NoPeriodError if without_period else InputError
        raise error("no usable record: none has a time, a wave height and a period.", reading.place)
    if flagged > _MANY * (valid + flagged):
        warn(by_flags, reading.place)
    if without_period > _MANY * (valid + without_period):
        warn(
            f"{without_period} of the {valid + without_period} records with a height have no period, and are "
            "left out. The rest may not be typical. If another column of periods is fuller, name it with "
            f"{reading.option('period_column')}.",
            reading.place,
        )
    notes = [by_flags] if flagged else []
    if missing:
        notes.append(f"{missing} of {dated} records lack Hs or a period and are left out.")
    return notes


def _check_one_place(stretches: Sequence[Stretch]) -> None:
    spans = [(x, x.seconds.min(), x.seconds.max()) for x in stretches if len(x.seconds)]
    for (one, start, end), (other, other_start, other_end) in combinations(spans, 2):
        name = Path(one.source).name
        if one.spot.differs_from(other.spot):
            cause = f"these records are from {other.spot}, but those of {name} are from {one.spot}."
            raise InputError(f"{cause} Join only records of one place.", other.place(0))
        if one.source != other.source and min(end, other_end) > max(start, other_start):
            _, here, there = np.intersect1d(one.seconds, other.seconds, return_indices=True)
            overlap = min(end, other_end) - max(start, other_start)
            agree = len(here) and np.isclose(one.hs_m[here], other.hs_m[there], atol=0.02).mean() > 0.5
            if not agree and overlap > min(end - start, other_end - other_start) / 2:
                cause = f"this file covers the same time as {name}, with other waves."
                raise InputError(f"{cause} Join only records of one place.", Place(other.source))


def _warn_of_repeats(stretches: Sequence[Stretch], repeats: Ints) -> None:
    if len(repeats):
        starts = np.cumsum([0, *(len(stretch.seconds) for stretch in stretches)])
        which = int(np.searchsorted(starts, repeats[0], side="right")) - 1
        warn(
            f"duplicate timestamps, {len(repeats)} in all. The first record of each time is kept, so that no "
            "hour counts twice in the annual energy.",
            stretches[which].place(int(repeats[0] - starts[which])),
        )
