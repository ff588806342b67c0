"""A Monte Carlo run as tables and as a chart."""

from typing import TYPE_CHECKING

import numpy as np

from realoptions.analysis.measures import NPV
from realoptions.analysis.montecarlo import Estimate, MonteCarlo
from realoptions.views.charts import DASHES, add_axes, literal, new_figure
from realoptions.views.measures import NAMES, measure_axis, measure_format, measure_note
from realoptions.views.numbers import chance, chances, listed, percent
from realoptions.views.picture import INK
from realoptions.views.terminal import page, paragraph, table, title

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def montecarlo_text(result: MonteCarlo) -> str:
    estimates = [result.before, result.knowing, *(option.knowing for option in result.options)]
    show, unit = measure_format(result.measure, (x for e in estimates for x in (e.mean, e.p10, e.p90)))

    def mean(estimate: Estimate) -> str:
        error = show(estimate.standard_error)
        if estimate.standard_error and error == show(0):
            error = "<" + "1".join(error.rsplit("0", 1))
        return f"{show(estimate.mean)} ± {error}"

    policies = [
        [name, mean(x), show(x.p10), show(x.p50), show(x.p90), percent(x.p_loss)]
        for name, x in (("before the draw", result.before), ("knowing the draw", result.knowing))
    ]
    has_loss = result.amounts == "value" and result.measure == NPV
    options = [
        [x.name, mean(x.before), mean(x.knowing), f"{wins} ± {percent(x.wins_standard_error)}"]
        for x, wins in zip(result.options, chances([x.wins for x in result.options]), strict=True)
    ]
    fitted = f"the first {result.chosen_on:,} draws" if result.chosen_on else "the parameters' own values"
    is_npv = result.measure == NPV
    header = ["Policy chosen", "Mean", "P10", "P50", "P90"]
    if has_loss:
        header.append("Draws that lose")
    advice = (
        (f"Not knowing the draw, choose {result.decision}. " if result.decision else "")
        + f"Knowing it from the start would add {mean(result.gain)}: the most that research on "
        f"{'these parameters' if len(result.drawn) > 1 else 'this parameter'} is worth."
    )
    notes = [
        "± is one standard error.",
        "Each draw's value is an average over the model's chances."
        if is_npv
        else measure_note(result.measure),
        f"The tree is large, so later decisions were fitted to {fitted}."
        if result.chosen_on < result.draws
        else "",
    ]
    return page(
        title(result.name, result.basis, unit and f"in {unit}s"),
        paragraph(
            f"{result.draws:,} draws of {listed(result.drawn)}, with seed {result.seed}. "
            f"With no draw, the {NAMES[result.measure]} is {show(result.base_value)}."
        ),
        table(header, [row[: len(header)] for row in policies]),
        paragraph(advice) if is_npv else "",
        table(["First option", "Mean before", "Mean knowing", "Draws where best"], options)
        if options
        else "",
        paragraph(" ".join(filter(None, notes))),
    )


def montecarlo_figure(result: MonteCarlo) -> "Figure":
    figure = new_figure(f"{result.name}: {NAMES[result.measure]} over {result.draws:,} draws", height=4.6)
    axes, shares = add_axes(figure), np.linspace(0.002, 0.998, 499)
    knowing = np.nanquantile(result.knowing.values, shares)
    axes.plot(knowing, shares, color="#CFCFCF", linewidth=7, label="Best policy, knowing the draw")
    curves = [
        (f"{literal(x.name, 24)}, chosen before (wins {chance(x.wins)})", x.before) for x in result.options
    ]
    for index, (label, estimate) in enumerate(curves or [("Policy chosen before", result.before)]):
        axes.plot(np.nanquantile(estimate.values, shares), shares, DASHES[index % len(DASHES)], label=label)
    axes.plot(result.base_value, 0, "^", color=INK, clip_on=False, label="With no draw")
    measure_axis(axes.xaxis, result.measure, axes.get_xlim(), result.currency)
    axes.set(ylim=(0, 1), ylabel="Share of draws at or below")
    axes.yaxis.set_major_formatter("{x:.0%}")
    figure.legend(loc="outside lower center", ncols=2, frameon=False, fontsize=9)
    return figure
