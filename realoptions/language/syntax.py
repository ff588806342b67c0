"""From the text of a formula or a rule to a syntax tree.

Python's parser does the work, once the text is respelt for it: percentages and typeset signs become
plain numbers and signs, and names that Python reserves, such as `continue` and `yield`, are disguised.
Nothing that the parser would warn about is left, since silencing a warning is not safe among threads.
"""

import ast
import keyword
import re

from realoptions.errors import InputError, Place

MAX_CHARACTERS = 2000
RESERVED = frozenset({"if", "else", "and", "or", "not", "is", "True", "False"})
"""The words of formulas and rules, which no variable can be called."""

QUOTED = re.compile(r"""'(?:\\.|[^'\\])*'|"(?:\\.|[^"\\])*\"""")
_TOKEN = re.compile(
    rf"(?P<quoted>{QUOTED.pattern})"
    r"|(?P<word>[^\W\d]\w*)"
    r"|(?P<percent>\d[\d_]*\.?\d*|\.\d+)(?:[eE](?P<exponent>[-+]?\d{1,4}))? ?%"
    r"|(?P<number>0[xX][\da-fA-F_]+|0[oObB][\d_]+|\.?\d[\d_.]*(?:[eE][-+]?\d[\d_]*)?[jJ]?)"
    r"|[−–×#]"
)
_SIGNS = {"−": "-", "–": "-", "×": "*", "#": "?"}  # after a #, Python would drop the rest as a comment
_BACKSLASH = re.compile(r"""(\\[\\'"abfnrtvxuUN0-3])|\\""")
_DISGUISE = "__is_a_name"


def parse_expression(text: str, place: Place, key: str) -> ast.expr:
    if not text.strip():
        raise InputError(f"'{key}' has no value.", place)
    if len(text) > MAX_CHARACTERS:
        raise InputError(
            f"the formula is longer than {MAX_CHARACTERS} characters, which is the limit.", place
        )
    source = _TOKEN.sub(_respell, " ".join(text.split()))
    try:
        tree = ast.parse(source, mode="eval").body
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        raise InputError(
            f"cannot read '{shorten(text)}' as a number or formula.{hint_for(text)}", place
        ) from None
    if _DISGUISE in source:
        _restore_names(tree)
    return tree


def _respell(token: re.Match[str]) -> str:
    """Numbers and words get a space after them, as Python warns of `1if` and reads `f'` as a template."""
    if token["quoted"]:  # a backslash that starts no escape stands for itself
        return _BACKSLASH.sub(lambda found: found[1] or "\\\\", token[0])
    if token["percent"]:  # `8%` becomes `8e-2`, which is exactly 0.08
        return f"{token['percent']}e{int(token['exponent'] or 0) - 2} "
    if token["number"]:
        return f"{token[0]} "
    if word := token["word"]:
        after_dot = token.string.endswith(".", 0, token.start())
        if keyword.iskeyword(word) and (after_dot or word not in RESERVED):
            word += _DISGUISE
        return f"{word} " if token.string.startswith(("'", '"'), token.end()) else word
    return _SIGNS[token[0]]


def _restore_names(tree: ast.expr) -> None:
    for node in ast.walk(tree):
        if isinstance(node, ast.Name):
            node.id = node.id.replace(_DISGUISE, "")
        elif isinstance(node, ast.Attribute):
            node.attr = node.attr.replace(_DISGUISE, "")


def shorten(text: str) -> str:
    return text if len(text) <= 70 else f"{text[:67]}..."


def hint_for(text: str) -> str:
    """A sentence, with a leading space, on the likely fault in a formula that cannot be read."""
    text = " ".join(text.split())  # thousands are often set apart by a thin or unbreakable space
    if text.count("(") > text.count(")"):
        return " A bracket is not closed. Inside {...}, put quotes round a formula that holds a comma."
    for pattern, hint in (
        (r"\^", " For a power, write **."),
        (r"^[-+\d.%\s]*\d[, '’]\d[-+\d.,'’%\s]*$", " Write 2500000 or 2.5e6, with a point for decimals."),
        (r"^\d{1,3}(\.\d{3}){2,}$", " Write 2500000 or 2.5e6, with no points between the thousands."),
        (r"^\(\d[\d.,'’ ]*\)$|^[\d.,]+-$", " Write a negative sum as -2500000, with no separators."),
        (
            r"(?i)\d\s*([kmb]|[bm]n|mm|mio|thousand|[bm]illion|[kmg]wh?|[km]?(eur|usd|gbp))\b|[€$£¥]"
            r"|^(eur|usd|gbp) ?\d",
            " Leave out units and currency: write 2.5e6 for 2.5 million.",
        ),
        (r"\d\s*bps?\b", " Write basis points as a percentage: 50 bp is 0.5%."),
        (r"^[\d.]+ ?x$", " Leave out the x."),
        (r"^[-–—]$", " For nothing, write 0."),
        (r"[\u2010-\u2012\u2014\u2015]", " For a minus sign, write a plain hyphen."),
        (r"(?i)\d ?(pc|pct|per ?cent|pp|\uff05)(?!\w)|% ?(p\.?a\b|/ ?y)", " Write a percentage as 8%."),
        (r"^(~|≈|c\.|ca\.?|approx\.?) ?\d", " Write the number alone."),
        (
            r"±|\+/-|[\d%] ?(to|\.\.+|…|:) ?[-+]?\d",
            " Give one value here. A range goes under `uncertainty`, as [-10%, +10%].",
        ),
        (r"^0\d", " Leave out the leading zero."),
        (r"^=", " Leave out the = sign."),
    ):
        if re.search(pattern, text):
            return hint
    return ""
