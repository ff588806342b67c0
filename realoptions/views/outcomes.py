"""A model's paths as a table."""

from collections import defaultdict
from typing import TYPE_CHECKING

from realoptions.analysis.outcomes import OutcomeTable
from realoptions.model.base import Model
from realoptions.views.numbers import capitalised, chances, fixed, outcome_name, percent, short_money
from realoptions.views.terminal import page, paragraph, table, title

if TYPE_CHECKING:
    import pandas as pd

_MAX_ROWS = 1000


def outcomes_text(model: Model, paths: OutcomeTable) -> str:
    most = max(1, _MAX_ROWS // paths.truths)
    shown = paths.rows(0, most)
    stages = [name for name in shown if str(name).startswith("npv:")]
    show, unit = short_money(shown[["npv", *stages]].to_numpy().ravel())
    columns = [("No.", list(map(str, shown["number"]))), ("Path", list(shown["path"]))]
    notes = ["Chance is that of the path if its decisions are taken."]
    if "truth" in shown:
        columns.append(("If", list(shown["truth"])))
        notes.append("A path has a row for each truth that it leaves possible, with the chance of both.")
    words = range(1, len(columns))
    total = capitalised(outcome_name(model.amounts))
    columns += [
        ("On policy", ["yes" if taken else "" for taken in shown["on_policy"]]),
        ("Chance", _chances(shown)),
        (total, list(map(show, shown["npv"]))),
    ]
    if "lcoe" in shown and shown["lcoe"].notna().any():
        columns.append(("LCoE per MWh", list(map(fixed(1), shown["lcoe"]))))
    if "irr" in shown:
        geared = "equity_irr" in shown
        columns.append(
            ("Project IRR" if geared else "IRR", list(map(_irr, shown["irr"], shown["irr_roots"])))
        )
        if geared:
            columns.append(("Equity IRR", list(map(percent, shown["equity_irr"]))))
        notes.append("--csv and --json add each stage's LCoE and IRR.")
    if len(stages) > 1:
        columns += [(f"{total} of {str(x).removeprefix('npv:')}", list(map(show, shown[x]))) for x in stages]
    if paths.count > most:
        notes.append(f"These are the first {most:,} of {paths.count:,} paths; --csv writes them all.")
    header, cells = zip(*columns, strict=True)
    return page(
        title(model.name, model.basis, unit and f"in {unit}s"),
        table(header, zip(*cells, strict=True), left=words, keys=(0, 2) if "truth" in shown else (0,)),
        paragraph(" ".join(notes)),
    )


def _irr(rate: float, roots: int) -> str:
    if not roots:
        return "none"
    return percent(rate) if roots == 1 else f"{percent(rate)} (1 of {roots})"


def _chances(paths: "pd.DataFrame") -> list[str]:
    """The policy's paths are rounded together, and so are the other paths of each first option."""
    sets = defaultdict[str | None, list[int]](list)
    for row, (path, on_policy) in enumerate(zip(paths["path"], paths["on_policy"], strict=True)):
        sets[None if on_policy else path.partition(" > ")[0]].append(row)
    shares, texts = paths["probability"].tolist(), dict[int, str]()
    for rows in sets.values():
        texts.update(zip(rows, chances([shares[row] for row in rows]), strict=True))
    return [texts[row] for row in range(len(shares))]
