"""A break-even search in plain words."""

import math

from realoptions.analysis.breakeven import STARTING, Breakeven
from realoptions.model.solved import EXACT_DIGITS
from realoptions.views.numbers import fixed, general, listed, money
from realoptions.views.terminal import page, paragraph


def breakeven_text(result: Breakeven) -> str:
    lines = breakeven_sentences(result)
    if result.subject == STARTING:
        lines.append("Starting is whichever first option is best, even if it only waits. --option names one.")
    return page(*map(paragraph, lines))


def breakeven_sentences(result: Breakeven) -> list[str]:
    name, subject, against = result.parameter, result.subject, result.against
    gap = money([result.margin], result.margin_error)(abs(result.margin))
    stands = "level with" if not result.margin else f"{gap} {'ahead of' if result.margin > 0 else 'behind'}"
    now = f"At its current value, {general(result.base)}, {subject} is {stands} {against}."
    span = "from {} to {}".format(*(general(x, 4) if abs(x) < 1e8 else f"{x:.2g}" for x in result.searched))
    if result.status == "no effect":
        return [f"No break-even: {name} has no effect on {subject} against {against}, anywhere {span}.", now]
    if result.status == "fades":
        return [
            f"No break-even: nothing need be committed, and prices may always turn, so as {name} gets worse "
            "the value only fades towards 0. To find where building at once pays, name that option with "
            "--option, or follow a --strategy that builds. --target asks for a sum above 0.",
            now,
        ]
    if result.value is None:
        side = "stays ahead of" if result.margin > 0 else "never beats"
        return [
            f"No break-even: there is no crossing. {_upper(subject)} {side} {against} for {name} {span}.",
            now,
        ]
    lines = [f"Break-even {name} = {_crossing(result.value, result.digits)}"]
    if result.status == "several":
        crossings = [_crossing(x, result.digits) for x in result.crossings]
        lines.append(f"It is the nearest of several crossings: {listed(crossings)}.")
    near = "Just " if result.status == "several" else ""
    lines.append(_upper(f"{near}{result.wins} this, {subject} beats {against}. {now}"))
    if result.standard_error:
        error = general(float(f"{result.standard_error:.1g}"))
        lines.append(f"The model is valued on scenarios, and this has a standard error of {error}.")
    elif result.digits < EXACT_DIGITS:
        lines.append(f"The model is solved approximately, so only about {result.digits} digits hold.")
    if result.jumps:
        lines.append("The value jumps at this point, so the two are never exactly equal.")
    if result.value * result.base < 0:
        lines.append(f"This needs {name} to change sign: check that it can.")
    return lines


def _crossing(value: float, digits: int) -> str:
    """An approximate crossing keeps its last zeros, since 2.00 says more than 2."""
    if digits >= EXACT_DIGITS or not value:
        return general(value)
    rounded = float(f"{value:.{digits}g}")
    return fixed(max(0, digits - 1 - math.floor(math.log10(abs(rounded)))))(rounded)


def _upper(text: str) -> str:
    return text[:1].upper() + text[1:]
