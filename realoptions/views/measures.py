"""How each measure is named, written and drawn."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

from realoptions.analysis.measures import GAP, NPV
from realoptions.views.charts import literal, money_axis
from realoptions.views.numbers import Format, fixed, percent, short_money

if TYPE_CHECKING:
    from matplotlib.axis import Axis

NAMES = {
    NPV: "value",
    GAP: "lead",
    "lcoe": "LCoE",
    "irr": "project IRR",
    "equity_irr": "equity IRR",
    "peak_funding": "peak funding",
}
_AVERAGED = {
    "lcoe": "LCoE is the expected discounted cost over the expected discounted energy, per MWh. A park that "
    "is sold or abandoned counts all its capex, but only the energy made until then.",
    "irr": "The project IRR is that of the expected yearly flows, as if nothing were borrowed.",
    "equity_irr": "The equity IRR is that of the owner's expected yearly flows.",
    "peak_funding": "Peak funding is the mean of each path's own, undiscounted.",
}


def heading(measure: str) -> str:
    return NAMES[measure][0].upper() + NAMES[measure][1:]


def measure_format(measure: str, values: Iterable[float], error: float = 0.0) -> tuple[Format, str]:
    """A format for some values of a measure, and their unit of money: "million", "thousand" or none."""
    if measure.endswith("irr"):
        return percent, ""
    return (fixed(1), "") if measure == "lcoe" else short_money(values, error)


def measure_note(*measures: str, error: float = 0.0) -> str:
    """How the measures are averaged over paths, and how sure a sampled value is."""
    notes = [_AVERAGED[measure] for measure in measures if measure in _AVERAGED]
    if notes:
        notes.append(
            "Decisions still go by NPV, so the figure jumps where the policy changes; --strategy holds one "
            "fixed. Where it is best not to start, it is for starting anyway."
        )
    if error:
        notes.append(
            f"Values have a standard error of about {float(f'{error:.1g}'):,.15g}. "
            "All use the same scenarios, so the gaps between them are surer than that."
        )
    return " ".join(notes)


def measure_axis(axis: "Axis", measure: str, values: Iterable[float], currency: str, label: str = "") -> None:
    label = label or heading(measure)
    if measure.endswith("irr"):
        axis.set_major_formatter(lambda value, _: f"{100 * value:z.4g}%".replace("-", "−"))
        axis.set_label_text(label)
    elif measure == "lcoe":
        axis.set_label_text(literal(f"{label} ({currency} per MWh)".replace("( ", "("), 90))
    else:
        money_axis(axis, label, values, currency)
