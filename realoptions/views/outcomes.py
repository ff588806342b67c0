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
    columns = {
        "No.": [
            f"*{number}" if on_policy else str(number)
            for number, on_policy in zip(shown["number"], shown["on_policy"], strict=True)
        ],
        "Path": list(shown["path"]),
        **({"If": list(shown["truth"])} if "truth" in shown else {}),
        "Chance": _chances(shown),
        **{f"{str(name)[4:]} ": list(map(show, shown[name])) for name in stages if len(stages) > 1},
        capitalised(outcome_name(model.amounts)): list(map(show, shown["npv"])),
    }
    notes = ["* marks the paths of the policy. Chance is that of the path if its decisions are taken."]
    if "truth" in shown:
        notes.append("A path has a row for each truth that it leaves possible, with the chance of both.")
    if "lcoe" in shown and shown["lcoe"].notna().any():
        columns["LCoE"] = list(map(fixed(1), shown["lcoe"]))
        notes.append("LCoE is per MWh.")
    if "irr" in shown:
        columns["IRR"] = [
            percent(rate) + ("?" if roots > 1 else " ")
            for rate, roots in zip(shown["irr"], shown["irr_roots"], strict=True)
        ]
        notes.append(
            "An IRR of - does not exist"
            + (", and one with ? is one of several." if (shown["irr_roots"] > 1).any() else ".")
        )
        notes.append("--csv and --json add each stage's LCoE and IRR.")
    if paths.count > most:
        notes.append(f"These are the first {most:,} of {paths.count:,} paths; --csv writes them all.")
    return page(
        title(model.name, model.basis, unit and f"in {unit}s"),
        table(
            [name.strip() for name in columns],
            zip(*columns.values(), strict=True),
            left=(1, 2) if "truth" in shown else (1,),
        ),
        paragraph(" ".join(notes)),
    )


def _chances(paths: "pd.DataFrame") -> list[str]:
    """The policy's paths are rounded together, and so are the other paths of each first option."""
    sets = defaultdict[str | None, list[int]](list)
    for row, (path, on_policy) in enumerate(zip(paths["path"], paths["on_policy"], strict=True)):
        sets[None if on_policy else path.partition(" > ")[0]].append(row)
    shares, texts = paths["probability"].tolist(), dict[int, str]()
    for rows in sets.values():
        texts.update(zip(rows, chances([shares[row] for row in rows]), strict=True))
    return [texts[row] for row in range(len(shares))]
