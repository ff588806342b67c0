"""A solved tree as DOT: squares for decisions, circles for chances and triangles for ends."""

import graphviz

from realoptions.model.base import OPTIMAL
from realoptions.model.tree.sketch import TreeSketch, Twig
from realoptions.views.numbers import Format, chance, short_money
from realoptions.views.picture import BLUE, FONT, GREEN, GREY, INK, ORANGE, SKY, label_text

_SHAPES = {
    "decision": {"shape": "square", "fillcolor": SKY},
    "chance": {"shape": "circle", "fillcolor": ORANGE},
    "terminal": {"shape": "triangle", "orientation": "90", "fillcolor": GREEN},
}
_TABLE = '<TABLE BORDER="0" CELLSPACING="0" CELLPADDING="0">'


def tree_dot(sketch: TreeSketch) -> str:
    """Each branch is a chain: fork, elbow, text, node. That keeps every line clear of every label."""
    show, unit = short_money(x for twig in sketch.twigs for x in (twig.value, twig.payoff))
    graph = graphviz.Digraph()
    graph.attr(rankdir="LR", ordering="out", nodesep="0.1", ranksep="0.02", pad="0.2", splines="line")
    graph.attr(label=_caption(sketch, unit), labelloc="t", labeljust="l", fontname=FONT, fontcolor=INK)
    graph.attr("node", fontname=FONT, fontsize="12", fontcolor=INK, color=INK, margin="0")
    graph.attr("node", shape="point", width="0", height="0")
    graph.attr("edge", arrowhead="none", weight="20")
    keys = {twig: f"n{index}" for index, twig in enumerate(sketch.twigs)}
    for twig, key in keys.items():
        shape = {"width": "0.2", "height": "0.2", "style": "filled", **_SHAPES[twig.kind]}
        graph.node(key, _node_label(twig, show), fixedsize="shape", **shape)
        if twig.left_out and not twig.children:
            graph.node(f"{key}folded", _folded_label(twig), shape="plain")
            graph.edge(key, f"{key}folded", style="invis", minlen="5")
        if not twig.children:
            continue
        stem = _line(min(twig.children, key=lambda child: child.detours))
        graph.edge(key, f"{key}fork", headclip="false", **stem)  # unclipped, lines meet with no gap
        for child in twig.children:
            line, to = _line(child), keys[child]
            graph.edge(
                f"{key}fork", f"{to}elbow", weight="1", minlen="3", tailclip="false", headclip="false", **line
            )
            graph.node(f"{to}text", _branch_label(child, show), shape="plain")
            graph.edge(f"{to}elbow", f"{to}text", tailclip="false", **line)
            graph.edge(f"{to}text", to, **line)
    return str(graph.source)


def _line(twig: Twig) -> dict[str, str]:
    if not twig.detours:
        return {"color": BLUE, "penwidth": "3"}
    return {"color": INK, "penwidth": "1"} if twig.best else {"color": GREY, "style": "dashed"}


def _branch_label(twig: Twig, show: Format) -> str:
    name = label_text(twig.branch)
    parts = [name if twig.detours or twig.probability is not None else f"<B>{name}</B>"]
    parts += [] if twig.probability is None else [chance(twig.probability)]
    payoff = f"<BR/>({'+' * (twig.payoff > 0)}{show(twig.payoff)})" if twig.payoff else ""
    return f'<<FONT COLOR="{INK if twig.best else GREY}">&nbsp;{" ".join(parts)}&nbsp;{payoff}</FONT>>'


def _node_label(twig: Twig, show: Format) -> str:
    """The shape sits in the middle of its label: name above and value below, or at an end, value beside."""
    if not twig.children:
        width = 8 * len(show(twig.value))
        value = f'<TD ALIGN="LEFT" WIDTH="{width}"><B>{show(twig.value)}</B></TD>'
        return f'<{_TABLE}<TR><TD WIDTH="{width + 22}"></TD>{value}</TR></TABLE>>'
    more = f" (+{twig.left_out:,} branches …)" if twig.left_out else ""
    rows = [
        f"<TD>{label_text(twig.name)}{more}</TD>",
        '<TD HEIGHT="20"></TD>',
        f"<TD><B>{show(twig.value)}</B></TD>",
    ]
    return f"<{_TABLE}{''.join(f'<TR>{row}</TR>' for row in rows)}</TABLE>>"


def _folded_label(twig: Twig) -> str:
    plan = f": {label_text(twig.plan)}" if twig.kind == "decision" else ""
    return f"<{label_text(twig.name)}{plan} … {twig.paths:,} paths>"


def _caption(sketch: TreeSketch, unit: str) -> str:
    model = sketch.model
    policy = "the best policy" if model.strategy == OPTIMAL else f"strategy {label_text(model.strategy)}"
    basis = "; ".join(filter(None, [label_text(model.basis, 90).strip(), unit and f"in {unit}s"]))
    lines = [
        f"Bold figures: the {model.measure} of the whole path. In brackets: a branch's own payoff.",
        f"Thick line: {policy}. Dashed: an option that is turned down.",
    ]
    lines += [f"From {label_text(' > '.join(sketch.start), 120)}."] if sketch.start else []
    lines += (
        ["Folded to fit: … marks what is not drawn. --subtree or --depth opens it."] if sketch.folded else []
    )
    heading = f'<FONT POINT-SIZE="16"><B>{label_text(model.name, 90)}</B></FONT>'
    small = [
        f'<FONT POINT-SIZE="11" COLOR="{GREY}">{line}&nbsp;</FONT>'
        for line in [*filter(None, [basis]), *lines]
    ]
    rows = "".join(f'<TR><TD ALIGN="LEFT" CELLPADDING="1">{row}</TD></TR>' for row in [heading, *small])
    return f"<{_TABLE}{rows}</TABLE>>"
