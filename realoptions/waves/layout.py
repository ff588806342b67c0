"""Deciding from their labels which columns hold heights, periods, quality flags and places."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from realoptions.errors import InputError, Place, suggest
from realoptions.waves.labels import FileReading, NoPeriodError, quoted
from realoptions.waves.names import (
    ANY_HEIGHT,
    ANY_PERIOD,
    FLAG,
    HEIGHTS,
    NAMES,
    OTHER_QUANTITY,
    PERIODS,
    bare,
    words,
)
from realoptions.waves.records import Label

_ERA5 = words("swh|pp1d|significant height of combined wind waves and swell")
_NOT_SECONDS = words("m|cm|mm|met(er|re)s?|deg(rees?)?( [a-z]+)?|°c?")
_NOT_METRES = words("s|sec(onds?)?|deg(rees?)?( [a-z]+)?")
_LOOKALIKE = words("h (max|1/10|10|rms)|t (max|1/10|1/3|10)|vcmx|sw[hp]|ww[hp]|sh(ww|ts)|mp(ww|ts)|tm[12p]")


@dataclass(frozen=True)
class ColumnLayout:
    """`heights` and `periods` are the columns that could serve, the best first.

    `kinds` has the quantity of each column: a key of `NAMES`; "height" or "period" if the kind is not
    stated; "t10" for a period that may be Te; "flag"; or "" for any other.
    """

    labels: Sequence[Label]
    titles: str
    kinds: Sequence[str]
    heights: Sequence[int] = ()
    periods: Sequence[int] = ()

    def holding(self, *kinds: str) -> list[int]:
        return [at for at, kind in enumerate(self.kinds) if kind in kinds]

    def has(self, pattern: str) -> bool:
        return any(words(pattern).fullmatch(label.name) for label in self.labels)

    @property
    def is_meds(self) -> bool:
        return self.has("q_flag") and self.has(r"stn_id|vcar|vtpk|vwh\$")

    def passed_over(self, used: Sequence[int]) -> list[str]:
        """The other columns that a reader might have expected to be used."""
        return [
            label.name
            for at, (label, kind) in enumerate(zip(self.labels, self.kinds, strict=True))
            if at not in used
            and kind not in ("flag", "time")
            and (kind == "fp" or any(x.search(label.name) for x in (ANY_HEIGHT, ANY_PERIOD, _LOOKALIKE)))
        ]


def classify(
    labels: Sequence[Label], titles: str, reading: FileReading, clock: Sequence[int] = ()
) -> ColumnLayout:
    """What each column holds. Those in `clock` are known to hold the time."""
    kinds = ["time" if at in clock else _kind(label) for at, label in enumerate(labels)]
    for at, label in enumerate(labels):
        if at not in clock and not _by_name(label.standard_name):
            kinds[at] = _in_context(label.name, kinds[at], labels, titles)
    if "TOTAL SEA" in titles:  # NORA10 repeats the names of the whole sea for the wind sea and the swell
        names = [label.name for label in labels]
        kinds = [kind if names.index(names[at]) == at else "" for at, kind in enumerate(kinds)]
    if reading.flag_column is not None:
        kinds[_named(reading.flag_column, labels, reading.place)] = "flag"
    return ColumnLayout(labels, titles, kinds)


def with_waves(layout: ColumnLayout, reading: FileReading, place: Place) -> ColumnLayout:
    """The layout with its columns of heights and periods chosen. `place` is that of the header."""
    labels = layout.labels

    def ranked(groups: list[list[int]], option: str, what: str, error: type[InputError]) -> list[int]:
        groups = [_plainest(found, layout) for found in groups if found]
        if layout.is_meds:  # its own analysis, which ended in April 2020, comes before the buoy's report
            groups = [[at] for found in groups for at in found]
        if groups and len(groups[0]) == 1:
            return [found[0] for found in groups if len(found) == 1]
        if groups:
            cause = f"several columns hold {what}: {quoted(labels[at].name for at in groups[0])}"
        else:
            cause = f"no column of {what} is among {quoted(label.name for label in labels)}"
        raise error(f"{cause}. Name one with {reading.option(option)}.", place)

    if reading.hs_column is not None:
        heights = [_named(reading.hs_column, labels, place)]
    else:
        groups = [layout.holding(kind) for kind in HEIGHTS]
        groups = groups if any(groups) else [layout.holding("height")]
        heights = ranked(groups, "hs_column", "significant wave height", InputError)
    if reading.heights_only:
        periods = []
    elif reading.period_column is not None:
        periods = [_named(reading.period_column, labels, place)]
    else:
        periods = ranked(_period_groups(layout, reading), "period_column", "wave period", NoPeriodError)
    return ColumnLayout(labels, layout.titles, layout.kinds, heights, periods)


def _period_groups(layout: ColumnLayout, reading: FileReading) -> list[list[int]]:
    known = {kind: layout.holding(kind) for kind in ("te", "tp", "fp", "tz", "t10")}
    unnamed = layout.holding("period")
    if reading.period:
        asked = known[reading.period] or known[{"te": "t10", "tp": "fp", "tz": "tz"}[reading.period]]
        return [asked or unnamed or [at for found in known.values() for at in found]]
    return list(known.values()) if any(known.values()) else [unnamed]


def _named(name: str, labels: Sequence[Label], place: Place) -> int:
    names = [label.name for label in labels]
    if name not in names:
        raise InputError(f"there is no column '{name}'.{suggest(name, names)}", place)
    return names.index(name)


def _plainest(columns: list[int], layout: ColumnLayout) -> list[int]:
    """Prefer a plain name, as Hm0 to Hm0_lf. Hs and Hs_2 may well be two places, so both are kept."""
    names = {at: bare(layout.labels[at].name) for at in columns}
    plain = [at for at, name in names.items() if any(x.fullmatch(name) for x in NAMES.values())]
    numbered = any(re.search(r"[\s_.]\d+$", name) for at, name in names.items() if at not in plain)
    return plain if plain and not numbered else columns


def _kind(label: Label) -> str:
    if label.flag_meanings or FLAG.search(label.name) or re.search(r"(?i)_(agg|tests?)$", label.name):
        return "flag"
    for kind in ("station", "latitude", "longitude"):
        if NAMES[kind].fullmatch(bare(label.name)) or label.standard_name == kind:
            return kind
    kinds = [_by_name(text) for text in (label.standard_name, label.name, label.long_name)]
    if any(_is_other(text) for text in (label.name, label.standard_name, label.long_name)):
        # Some servers give NDBC's DPD the standard name of a swell, so a provider's exact name still counts.
        is_exact = kinds[1] in NAMES and NAMES[kinds[1]].fullmatch(label.name) and kinds[1] in PERIODS
        kinds = [kinds[0] if not _is_other(label.name) else "", kinds[1] if is_exact else ""]
    kind = next((kind for kind in kinds if kind in NAMES), next(filter(None, kinds), ""))
    unit = label.unit.strip(" ()[]") or label.name[len(bare(label.name)) :].strip(" ()[]")
    wrong_unit = _NOT_METRES if kind in (*HEIGHTS, "height") else _NOT_SECONDS
    return "" if wrong_unit.fullmatch(unit) and not NAMES.get(kind, FLAG).fullmatch(unit) else kind


def _is_other(text: str) -> bool:
    return bool(OTHER_QUANTITY.search(text)) and not re.search(r"(?i)combined|total|sea and swell", text)


def _by_name(name: str) -> str:
    if not name or _is_other(name):
        return ""
    text = re.sub(r"[()]", " ", name)  # as in "Dominant (peak) wave period"
    periods = [kind for kind in PERIODS if NAMES[kind].search(text)]
    if NAMES["fp"].search(text):
        return "fp"
    if found := [kind for kind in HEIGHTS if NAMES[kind].search(text)]:
        return found[0]
    if len(periods) == 1:
        return periods[0]
    if re.search(r"(?i)(?<![\d.])1/\d", text):  # H1/10 and T1/3 are of the highest waves only
        return ""
    return "height" if ANY_HEIGHT.search(text) else "period" if ANY_PERIOD.search(text) else ""


def _in_context(name: str, kind: str, labels: Sequence[Label], titles: str) -> str:
    """Some names mean different things to different providers, whom the other columns give away."""

    def beside(pattern: re.Pattern[str]) -> bool:
        return any(pattern.fullmatch(bare(label.name)) for label in labels)

    name = bare(name).lower()
    if kind == "period" and words("mwp|mean wave period").fullmatch(name) and beside(_ERA5):
        return "te"
    if name == "tp" and beside(_ERA5) and beside(words("mwp|pp1d|u10|t2m|valid_time")):
        return ""  # total precipitation
    if name == "swh" and beside(words("swp|wwh")):
        return ""  # NDBC's height of the swell
    if kind == "te" and re.fullmatch(r"t[ _]?10", name):  # or the period of the highest tenth of the waves
        return "" if beside(words("h (1/)?10")) else "t10"
    if name == "wave period" and "Location ID" in titles and "Energy Period" in titles:
        return "te"  # SAM
    return kind
