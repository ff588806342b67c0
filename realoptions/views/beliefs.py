"""What is believed of the unknowns at a decision, in words."""

from collections.abc import Sequence
from itertools import groupby

from realoptions.model.solved import Belief, Rule
from realoptions.views.numbers import chance, chances, listed

BELIEFS_TITLE = "What is believed at each decision"
_MAX_OUTCOMES, _MAX_ROWS = 3, 45


def belief_words(beliefs: Sequence[Belief]) -> dict[str, str]:
    """For each unknown, its outcomes with their chances: `good 60%`, `fast 10% to 45%`, or `surely good`.

    Of two outcomes, the second goes without saying. Of many, the likeliest are given.
    """
    return {name: _outcomes(list(group)) for name, group in groupby(beliefs, key=lambda x: x.unknown)}


def _outcomes(beliefs: Sequence[Belief]) -> str:
    if sure := [x.outcome for x in beliefs if x.low > 1 - 1e-12]:
        return f"surely {sure[0]}"
    possible = [x for x in beliefs if x.high > 0]
    texts = [_range(x) for x in possible]
    if all(" " not in text for text in texts):
        texts = chances([x.high for x in possible])
    shown = sorted(possible, key=lambda x: -x.high)[:_MAX_OUTCOMES] if len(beliefs) > 2 else possible[:1]
    words = ", ".join(f"{x.outcome} {text}" for x, text in zip(possible, texts, strict=True) if x in shown)
    return f"{words}, …" if len(possible) > _MAX_OUTCOMES else words


def _range(belief: Belief) -> str:
    return " to ".join(dict.fromkeys([chance(belief.low), chance(belief.high)]))


def belief_rows(rules: Sequence[Rule]) -> tuple[list[str], list[list[str]]]:
    """A header, and a row for each rule of a policy. There are none if the model has no unknowns."""
    said = [(rule, belief_words(rule.beliefs)) for rule in rules if rule.beliefs]
    rows = [[rule.decision, listed(rule.options, "or"), *words.values()] for rule, words in said[:_MAX_ROWS]]
    header = ["Decision", "Option", *(said[0][1] if said else ())]
    if len(said) > _MAX_ROWS:
        rows.append([f"... and {len(said) - _MAX_ROWS:,} more", *[""] * (len(header) - 1)])
    return header, rows
