"""A solved tree as DOT: squares for decisions, circles for chances and triangles for ends."""

from realoptions.model.base import OPTIMAL
from realoptions.model.tree.sketch import TreeSketch, Twig
from realoptions.views.beliefs import belief_words
from realoptions.views.numbers import Format, chance, chances, short_money
from realoptions.views.picture import BLUE, GREY, INK
from realoptions.views.terminal import shortened
from realoptions.views.tree_layout import Limb, Line, Words, limbs_dot, wrapped

NAME_WIDTH, NOTE_WIDTH = 15, 36  # letters
_MAX_BELIEFS = 4
SAMPLED_NOTES = (
    "A fan is a move of the prices. Eight scenarios in ten fall in the range after it.",
    "Later decisions show only the options that the policy takes, each with its share of the scenarios.",
)


def tree_dot(sketch: TreeSketch) -> str:
    show, unit = sketch_format(sketch)
    return limbs_dot(_limb(sketch.twigs[0], show, is_root=True), sketch.model.name, _notes(sketch, unit))


def sketch_format(sketch: TreeSketch) -> tuple[Format, str]:
    """After the first decision, a sampled value is a mean of fewer scenarios, and holds a digit less."""
    sums = (x for twig in sketch.twigs for x in (twig.value, twig.payoff))
    return short_money(sums, 10 * sketch.standard_error)


def _limb(twig: Twig, show: Format, share: str = "", is_root: bool = False) -> Limb:
    limb = Limb(
        "fan" if twig.moves else twig.kind,
        _stroke(twig),
        children=[
            _limb(child, show, share) for child, share in zip(twig.children, branch_shares(twig), strict=True)
        ],
    )
    limb.above = [] if is_root else _branch_text(twig, show, share)
    value = Words(show(twig.value), bold=True)
    if twig.kind == "terminal":
        limb.beside = [[value, Words(f"p = {chance(twig.reach)}", colour=GREY)]]
    elif twig.children:
        more = wrapped(f"+{twig.left_out:,} branches …", NAME_WIDTH) if twig.left_out else []
        limb.below = [
            *_ending_in(wrapped(twig.name, NAME_WIDTH), _year(twig)),
            *more,
            [value],
            *_believed(twig, NAME_WIDTH + 5),
        ]
    else:
        first, *rest = wrapped(_folded_note(twig), NOTE_WIDTH)
        limb.beside = [[value, *first], *rest, *_believed(twig, NOTE_WIDTH)]
    return limb


def branch_shares(twig: Twig) -> list[str]:
    """The probabilities of a node's branches, rounded together."""
    return chances([child.probability or 0.0 for child in twig.children])


def _believed(twig: Twig, width: int) -> list[Line]:
    said = [f"{name}: {words}" for name, words in belief_words(twig.beliefs).items()]
    said = said if len(said) <= _MAX_BELIEFS else [*said[: _MAX_BELIEFS - 1], "…"]
    parts = [part for text in said for part in text.split(", ")]  # an outcome stays beside its chance
    return [line for part in parts for line in wrapped(part, width, colour=GREY)]


def _stroke(twig: Twig) -> dict[str, str]:
    if not twig.detours:
        return {"color": BLUE, "penwidth": "3"}
    return {"color": INK, "penwidth": "1"} if twig.best else {"color": GREY, "style": "dashed"}


def _branch_text(twig: Twig, show: Format, share: str) -> list[Line]:
    colour = INK if twig.best else GREY
    is_chosen = twig.probability is None and not twig.detours
    remark = wrapped(twig.remark, NAME_WIDTH + 5, colour=GREY)
    if twig.remark and not twig.branch:  # after a fan; the indent clears its rays
        return [[Words(5 * "\xa0" + line[0].text, colour=GREY)] for line in remark]
    lines = wrapped(twig.branch, NAME_WIDTH, bold=is_chosen, colour=colour) or [[Words("")]]
    if twig.probability is not None:
        lines[-1] = [Words(f"{lines[-1][0].text} {share}")]
    payoff = f"({'+' if twig.payoff > 0 else ''}{show(twig.payoff)})" if twig.payoff else ""
    return [*_ending_in(lines, payoff), *remark]


def _ending_in(lines: list[list[Words]], remark: str) -> list[Line]:
    """The lines and then a remark in grey, which has a line to itself only if it must."""
    if not remark:
        return [*lines]
    grey = Words(remark, colour=GREY)
    if lines and len(lines[-1][0].text) + len(remark) <= NAME_WIDTH + 2:
        return [*lines[:-1], [*lines[-1], grey]]
    return [*lines, [grey]]


def _year(twig: Twig) -> str:
    return "" if twig.year is None else str(twig.year)


def _folded_note(twig: Twig) -> str:
    name = f"{shortened(twig.name, 60)} {_year(twig)}".strip()
    plan = f": {shortened(twig.plan, 60)}" if twig.kind == "decision" else ""
    paths = f" {twig.paths:,} {'path' if twig.paths == 1 else 'paths'}" if twig.paths else ""
    return f"{name}{plan} …{paths}"


def _notes(sketch: TreeSketch, unit: str) -> list[str]:
    model = sketch.model
    policy = "the best policy" if model.strategy == OPTIMAL else f"strategy {model.strategy}"
    notes = [
        "; ".join(filter(None, [model.basis.strip(), unit and f"in {unit}s"])),
        f"Bold figures: the {model.measure} of the whole path. In brackets: a branch's own payoff.",
        f"Thick line: {policy}. Dashed: an option that is turned down.",
    ]
    if any(twig.kind == "terminal" for twig in sketch.twigs):
        notes.append("p: the probability of reaching an end, if the options that lead to it are taken.")
    if sketch.mean_flows:
        notes[1] = "Bold figures: the mean value of the whole path, over the scenarios that come there."
        notes += SAMPLED_NOTES
    if any(twig.beliefs for twig in sketch.twigs):
        notes.append("In grey under a decision: what is then believed of each unknown.")
    if sketch.start:
        notes.append(f"From {' > '.join(sketch.start)}.")
    if sketch.folded:
        notes.append("Folded to fit: … marks what is not drawn. --subtree or --depth opens it.")
    return notes
