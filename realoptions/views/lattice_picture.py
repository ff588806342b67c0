"""Pictures of a lattice: its nodes as DOT, and its exercise boundary as a chart."""

from typing import TYPE_CHECKING

import graphviz

from realoptions.lattice.induction import WAIT
from realoptions.model.base import OPTIMAL
from realoptions.model.boundary import Boundary
from realoptions.model.lattice.sketch import LatticeSketch, PriceNode
from realoptions.views.charts import DASHES, PALETTE, add_axes, literal, money_axis, new_figure
from realoptions.views.lattice import main_series, price, situation
from realoptions.views.numbers import Format, chance, listed, short_money
from realoptions.views.picture import BLUE, FONT, GREY, INK, label_text

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_TINTS = ("#F7D9A0", "#A8E0CF", "#BBE1F6", "#EBC9DC")  # the palette, pale enough to write on


def lattice_dot(sketch: LatticeSketch) -> str:
    nodes = [node for column in sketch.columns for node in column]
    show, unit = short_money(node.value for node in nodes)
    names = dict.fromkeys(node.choice for node in nodes if node.choice not in (None, WAIT))
    tints = {name: _TINTS[index % len(_TINTS)] for index, name in enumerate(names)}
    graph = graphviz.Digraph()
    graph.attr(rankdir="LR", ordering="out", nodesep="0.12", ranksep="0.25", pad="0.2", splines="line")
    graph.attr(label=_caption(sketch, unit), labelloc="t", labeljust="l", fontname=FONT, fontcolor=INK)
    graph.attr(
        "node", fontname=FONT, fontsize="11", shape="box", margin="0.06,0.03", width="0.8", height="0.6"
    )
    graph.attr("edge", arrowhead="none", tailport="e", headport="w")
    for index, year in enumerate(sketch.years):
        graph.node(f"y{index}", f"year {year:.6g}", shape="plain", fontcolor=GREY)
        if index:
            graph.edge(f"y{index - 1}", f"y{index}", style="invis", weight="100")
    for index, column in enumerate(sketch.columns):
        for rises, node in reversed(list(enumerate(column))):
            hidden = sketch.policy_only and not node.reached
            ink = INK if node.reached else GREY
            style = "filled,rounded" if node.choice is None else "filled"
            if not node.reached:
                style += ",dashed"
            look = {"fillcolor": tints.get(node.choice or "", "white"), "color": ink, "fontcolor": ink}
            graph.node(f"n{index}_{rises}", _label(node, show), style="invis" if hidden else style, **look)
            for child in (rises + 1, rises) if index + 1 < len(sketch.columns) else ():
                graph.edge(f"n{index}_{rises}", f"n{index + 1}_{child}", **_line(node, sketch.policy_only))
    return str(graph.source)


def _label(node: PriceNode, show: Format) -> str:
    choice = f"<BR/>{label_text(node.choice, 20)}" if node.choice else ""
    return f"<{price(node.price)}<BR/><B>{show(node.value)}</B>{choice}>"


def _line(node: PriceNode, policy_only: bool) -> dict[str, str]:
    if node.reached and node.choice in (None, WAIT):
        return {"color": BLUE, "penwidth": "2"}
    return {"color": GREY, "style": "invis" if policy_only else "dashed"}


def _caption(sketch: LatticeSketch, unit: str) -> str:
    model = sketch.model
    policy = "the best policy" if model.strategy == OPTIMAL else f"strategy {label_text(model.strategy)}"
    lines = [
        f"Each node: the {model.quantity}; in bold the value with the options, after that year's cash"
        f"{unit and f', in {unit}s'}; and what to do.",
        f"Thick lines: {policy}, until it uses an option."
        + (f" Already used: {label_text(listed(sketch.after), 90)}." if sketch.after else ""),
        "A sample of the nodes: each line stands for many steps. --depth draws more."
        if sketch.p_up is None
        else f"The risk-neutral probability of a rise is {chance(sketch.p_up)}.",
    ]
    heading = f'<FONT POINT-SIZE="16"><B>{label_text(model.name, 90)}</B></FONT>'
    small = [
        f'<FONT POINT-SIZE="11" COLOR="{GREY}">{x}</FONT>' for x in [label_text(model.basis, 90), *lines]
    ]
    rows = "".join(f'<TR><TD ALIGN="LEFT">{row}</TD></TR>' for row in [heading, *small])
    return f'<<TABLE BORDER="0" CELLSPACING="0" CELLPADDING="1">{rows}</TABLE>>'


def boundary_chart(boundary: Boundary, name: str) -> "Figure":
    """Each marker points to the side of its line on which the option is used."""
    figure = new_figure(f"{name}: when to use each option")
    axes = add_axes(figure)
    prices = [boundary.today]
    for index, thresholds in enumerate(main_series(boundary).values()):
        label, color = situation(thresholds[0]), PALETTE[index % len(PALETTE)]
        for side, marker in (("above", "^"), ("below", "v")):
            if points := [(x.year, limit) for x in thresholds if (limit := getattr(x, side)) is not None]:
                years, limits = zip(*points, strict=True)
                dashes = DASHES[index % len(DASHES)] if len(set(years)) == len(years) else ""
                text = f"{literal(label)}: {side}"
                axes.plot(years, limits, marker + dashes, color=color, markersize=5, label=text)
                prices += limits
        if always := [x.year for x in thresholds if x.above is None and x.below is None]:
            text = f"{literal(label)}: at any {boundary.quantity}"
            axes.vlines(always, 0, 1, transform=axes.get_xaxis_transform(), color=color, label=text)
    axes.plot(boundary.base_year, boundary.today, "o", color=INK, label="today")
    axes.set_ylim(0, 1.08 * max(prices))
    axes.set_xlabel("Year")
    axes.locator_params(axis="x", integer=True, min_n_ticks=3)
    axes.xaxis.set_major_formatter(lambda year, _: f"{year:g}")
    money_axis(axes.yaxis, boundary.quantity.capitalize(), prices)
    figure.legend(loc="outside lower center", ncols=2, frameon=False, fontsize=9)
    return figure
