"""Providers' quality flags: which records they mark as bad."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from realoptions.arrays import Bools
from realoptions.errors import InputError, suggest, warn
from realoptions.waves.labels import FileReading
from realoptions.waves.layout import ColumnLayout
from realoptions.waves.names import FLAG, NAMES, bare, words
from realoptions.waves.records import Records
from realoptions.waves.table import BLANKS


@dataclass(frozen=True)
class FlagScale:
    """Each field but the title lists digits. `bad_peak` spoils the peak period, and nothing else."""

    title: str
    kept: str
    bad: str
    bad_peak: str = ""


SCALES = {
    # 3 doubtful, 4 erroneous, 9 missing. 7 is off position, and "may still be useful".
    # From MEDS's "CSV Format Description".
    "meds": FlagScale("MEDS", kept="01567", bad="349"),
    # 2 not evaluated, 3 suspect, 4 bad, 9 missing. The IODE primary flags, NERC vocabulary L34.
    "qartod": FlagScale("QARTOD", kept="12", bad="349"),
    # The same flags, as the `flag_meanings` of waveFlagPrimary in CDIP's files state.
    "cdip": FlagScale("CDIP", kept="12", bad="349"),
    # 3 bad but perhaps correctable, 4 bad, 9 missing. Ifremer's vocabulary COP02.
    "copernicus": FlagScale("Copernicus Marine", kept="0125678", bad="349"),
    # 1 Hs or Tz fails, 2 and 5 Tp fails, 9 missing. 3, 4 and 8 concern direction, spread and temperature,
    # and 7 is off position. The observatory's table of January 2022, as its users' programs quote it.
    "cco": FlagScale("Channel Coastal Observatory", kept="034678", bad="19", bad_peak="25"),
}
_BAD_WORD = words(
    "bad|fail(ed)?|suspect|questionable|doubtful|erroneous|error|invalid|missing|rejected|poor|not good"
)
_GOOD_WORD = words("good|pass(ed)?|ok|valid|accept(ed|able)|not evaluated|no qc( performed)?|unknown")
_GENERAL = words(f"{FLAG.pattern}|waves?|data|record|control|primary|agg(regate)?|code|status|ind(icator)?")


def flag_columns(layout: ColumnLayout, column: int | None, reading: FileReading) -> list[int]:
    """The flags that bear on one column, or with None those that bear on every record."""
    if (reading.flags or "").lower() == "none":
        return []
    labels = layout.labels
    if reading.flag_column is not None:
        return [at for at, label in enumerate(labels) if label.name == reading.flag_column][:1]
    found = []
    for at in layout.holding("flag"):
        name = bare(labels[at].name)
        subject = _GENERAL.sub("", name).strip(" _.-").lower()
        if re.search(r"(?i)secondary|tests?$", name):  # these give the reason for the main flag
            continue
        is_own = column is not None and (
            labels[at].name in labels[column].flag_names
            or subject == _GENERAL.sub("", bare(labels[column].name)).strip(" _.-").lower()
            or _is_only_one_of_its_kind(subject, column, layout)
        )
        if is_own or subject in ("", "time"):
            found.append(at)
    return found


def _is_only_one_of_its_kind(subject: str, column: int, layout: ColumnLayout) -> bool:
    """Whether a flag such as Hs_qc must belong to a column with another name, such as Hm0."""
    kind = layout.kinds[column]
    family = ("hm0", "hs") if kind in ("hm0", "hs") else (kind,)
    is_named = any(NAMES[each].fullmatch(subject) for each in family if each in NAMES)
    return is_named and len(layout.holding(*family)) == 1


def marked_bad(
    records: Records,
    layout: ColumnLayout,
    columns: Sequence[int | None],
    among: Bools,
    reading: FileReading,
    *,
    say: bool,
) -> Bools:
    """Which of `among` the flags reject in any of `columns`. With `say`, note the scale and any doubt."""
    bad = np.zeros(len(among), bool)
    is_peak = any(column in layout.holding("tp", "fp") for column in columns)
    for at in sorted({at for column in columns for at in flag_columns(layout, column, reading)}):
        codes, texts = records.coded(at)
        title, judge = _judge(layout, at, is_peak, reading)
        flags = [_plain(text) for text in texts]
        verdicts = [False if flag in BLANKS else judge(flag) for flag in flags]
        bad |= np.array([verdict is True for verdict in verdicts])[codes]
        if not say:
            continue
        name, counts = layout.labels[at].name, np.bincount(codes[among], minlength=len(texts))
        unknown = [
            f"{flag[:20]} in {count}"
            for flag, verdict, count in sorted(zip(flags, verdicts, counts, strict=True), key=lambda x: x[0])
            if verdict is None and count
        ]
        if title:
            reading.assumptions.append(f"Flags in '{name}' are read {title}.")
        if unknown:
            warn(
                f"'{name}' holds quality flags whose meaning is not known ({', '.join(unknown[:10])} of the "
                "records). Those records are kept, though some may be bad. Give the scale "
                f"({', '.join(SCALES)}), the flags to keep (such as 0,1) or none with "
                f"{reading.option('flags')}.",
                reading.place,
            )
    return bad & among


def _plain(flag: str) -> str:
    return re.sub(r"^(\d+)[.,]0*$", r"\1", flag.strip().lower())


def _judge(
    layout: ColumnLayout, at: int, is_peak: bool, reading: FileReading
) -> tuple[str, Callable[[str], bool | None]]:
    """How the flags are read, and a function that says whether one is bad; None if it cannot tell."""
    asked, meanings = (reading.flags or "").lower(), layout.labels[at].flag_meanings
    if asked and asked not in SCALES:
        kept = [_plain(flag) for flag in re.split(r"[,;\s]+", asked.strip("[] "))]
        if len(kept) == 1 and len(asked) > 2 and asked.isalpha() and not _GOOD_WORD.fullmatch(asked):
            raise InputError(f"flags cannot be '{reading.flags}'.{suggest(asked, [*SCALES, 'none'])}")
        return f"as asked, keeping {', '.join(kept)}", lambda flag: flag not in kept
    if meanings and not asked:
        return (
            "by the meanings in the file",
            lambda flag: bool(_BAD_WORD.search(meanings[flag])) if flag in meanings else None,
        )
    if scale := SCALES.get(asked or _provider(layout, at)):
        verdicts = dict.fromkeys(scale.kept, False) | dict.fromkeys(scale.bad, True)
        return f"on the {scale.title} scale", (verdicts | dict.fromkeys(scale.bad_peak, is_peak)).get
    return "", lambda flag: True if _BAD_WORD.search(flag) else False if _GOOD_WORD.search(flag) else None


def _provider(layout: ColumnLayout, at: int) -> str:
    name = bare(layout.labels[at].name).lower()
    if name == "q_flag" and layout.is_meds:
        return "meds"
    if name == "waveflagprimary":
        return "cdip"
    if re.search("qartod|qc_agg$|^wave_quality_control$", name):
        return "qartod"
    if name.endswith("_qc") and layout.has("(vhm0|vavh|vghs|vtpk|vtm02|vtm10|vtza)_qc"):
        return "copernicus"
    if name == "flag" and layout.has(r"hs \(hm0\) \(m\)|dirp \(degrees\)|tz \(tm\) \(s\)"):
        return "cco"
    return ""
