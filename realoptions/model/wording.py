"""A policy in the words in which it is printed, respelt as a rule.

    build arrays if (site is deep or very deep) and cost is low, or if price is at least 1,200; otherwise stop

Names are printed without quotes, so they are recognised from those that the model has.
"""

import re
from collections.abc import Iterable, Mapping, Sequence

from realoptions.language.syntax import QUOTED
from realoptions.model.base import STOP

_END = r"(?=\s*(?:$|[;,)]|(?:and|or|else)\b))"
_NUMBER = r"-?\d{1,3}(?:,\d{3})+(?:\.\d+)?|[^\s;,)]+"
_WORD = r"(?!(?:if|else|is|not|and|or)\b)[\w.:]+"
_LIMITS = (
    rf"(?P<variable>{_WORD}(?: {_WORD})*) is at (?P<side>least|most) (?P<limit>{_NUMBER})"
    rf"(?: and at most (?P<top>{_NUMBER}))?"
)
_JOINS = {", or if ": " or ", "; otherwise ": " else ", "; ": " else "}


def is_sentence(rule: str) -> bool:
    """Whether the rule has the ending that every printed condition has."""
    return "; otherwise " in rule


def respell(rule: str, decision: str, branches: Mapping[str, Sequence[str]]) -> str:
    """The rule in the syntax of formulas. Words that are not recognised are left for the parser to refuse."""
    rule = _without_decision(rule, decision)
    named = {name: outcomes for name, outcomes in branches.items() if f"{name} is " in rule}
    option, branch = _any_of(branches[decision]), _any_of(x for xs in named.values() for x in xs)
    # Of options that tie, the first is taken.
    action = rf"(?P<option>{option})(?:(?:(?:, | or ){option})+ \(a tie\))?(?= if |$)"
    fact = rf"(?P<name>{_any_of(named)}) is (?P<branches>{branch}(?: or {branch})*){_END}"
    parts = [
        rf"(?:^|(?<=; )|(?<=otherwise )){action}",
        rf"(?<![\w.]){fact}",
        rf"(?<![\w.]){_LIMITS}",
        QUOTED.pattern,
        _any_of(_JOINS),
    ]

    def respelt(found: re.Match[str]) -> str:
        if found["option"]:
            return repr(found["option"])
        if name := found["name"]:
            listed = re.findall(rf"(?:^| or )({branch})(?= or |$)", found["branches"])
            if set(listed) == set(branches[name]) and not is_sentence(rule):
                return found[0]  # asks nothing, so it is more likely a slip than a condition
            return f"({' or '.join(f'{name!r} is {x!r}' for x in listed)})"
        return _comparison(found) if found["variable"] else _JOINS.get(found[0], found[0])

    return re.sub("|".join(parts), respelt, rule)


def _without_decision(rule: str, decision: str) -> str:
    """A printed line names its decision, which a strategy has as the key."""
    openings = {f"build {decision}": "build", f"stop before {decision}": STOP}
    for opening, option in openings.items():
        if rule == opening or rule.startswith(f"{opening} if "):
            return option + rule.removeprefix(opening)
    return rule.removeprefix(f"{decision} " if decision.endswith("?") else f"{decision}: ")


def _comparison(found: re.Match[str]) -> str:
    """A plan's own counts, such as `MW built`, have spaces, and so go in quotes."""
    variable = repr(found["variable"]) if " " in found["variable"] else found["variable"]
    text = f"{variable} {'>=' if found['side'] == 'least' else '<='} {_plain(found['limit'])}"
    return f"{text} and {variable} <= {_plain(found['top'])}" if found["top"] else text


def _plain(number: str) -> str:
    return number.replace(",", "")


def _any_of(names: Iterable[str]) -> str:
    """A pattern for any of the names, trying the longest first. With no names, it matches nothing."""
    longest_first = sorted(set(filter(None, names)), key=lambda name: (-len(name), name))
    return f"(?:{'|'.join(map(re.escape, longest_first)) or '(?!)'})"
