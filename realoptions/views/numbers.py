"""Numbers as people read them."""

import math
from collections.abc import Callable, Iterable, Sequence

Format = Callable[[float | None], str]
NONE = "-"


def money(values: Iterable[float | None], error: float = 0.0) -> Format:
    """One format for a set of sums: whole units if they are large, else about six digits.

    Sums with a standard `error` end at its first digit.
    """
    known = [x for x in values if x is not None and math.isfinite(x)]
    largest = max(map(abs, known), default=0)
    most = max(0, min(8, 5 - math.floor(math.log10(largest)))) if 0 < largest < 1e4 else 0
    if error and (held := _decimals_held(error)) < most:
        return lambda value: fixed(max(held, 0))(None if value is None else round(value, held))
    return _fewest_decimals(known, most)


def to_error(value: float, error: float) -> float:
    """Rounded at the first digit of its standard error, if it has one."""
    return round(value, _decimals_held(error)) if error else value


def _decimals_held(error: float) -> int:
    """Negative where only the tens, the hundreds and so on hold."""
    return -math.floor(math.log10(float(f"{error:.1g}")))


def short_money(values: Iterable[float], error: float = 0.0) -> tuple[Format, str]:
    """A format of about four digits for a set of sums, or fewer if they have an `error`, and its unit."""
    known = [x for x in values if math.isfinite(x)]
    scale, unit = money_scale(known)
    largest = max(map(abs, known), default=0)
    most = max(0, min(8, 3 - math.floor(math.log10(largest / scale)))) if largest else 0
    most = max(0, min(most, _decimals_held(error / scale))) if error else most
    show = _fewest_decimals([x / scale for x in known], most)
    return lambda value: show(None if value is None else value / scale), unit


def money_scale(values: Iterable[float]) -> tuple[float, str]:
    """What to divide a set of sums by, and its name: "million", "thousand" or none."""
    largest = max((abs(x) for x in values if math.isfinite(x)), default=0)
    return (1e6, "million") if largest >= 1e6 else (1e3, "thousand") if largest >= 1e5 else (1, "")


def _fewest_decimals(values: Sequence[float], most: int) -> Format:
    return fixed(next(d for d in range(most + 1) if all(round(x, d) == round(x, most) for x in values)))


def fixed(decimals: int) -> Format:
    return lambda value: NONE if value is None or math.isnan(value) else f"{value:z,.{decimals}f}"


def general(value: float, digits: int = 7) -> str:
    """A parameter's value, whatever its size."""
    return f"{value:z,.0f}" if 10**digits <= abs(value) < 1e15 else f"{value:z,.{digits}g}"


def percent(share: float | None, decimals: int = 1) -> str:
    return NONE if share is None or math.isnan(share) else f"{share:z,.{decimals}%}"


def chance(share: float) -> str:
    """A probability to three digits. One that falls short of certainty never reads as 100%."""
    return chances([share])[0]


def chances(shares: Sequence[float]) -> list[str]:
    """Probabilities to three digits, rounded so that those shown have the sum of the true ones.

    The sum holds to the last digit of the largest. Those that were nearest to a half make up any gap.
    """
    steps = [10.0 ** (math.floor(math.log10(x * (1 + 1e-12))) - 2) if x > 0 else 0.0 for x in shares]
    shown = [step and step * math.floor(x / step + 0.5 + 1e-9) for x, step in zip(shares, steps, strict=True)]
    if len(shares) > 1 and (coarsest := max(steps)):
        gap = round((sum(shares) - sum(shown)) / coarsest)
        direction = math.copysign(1, gap)
        short_by = {i: direction * (x - shown[i]) for i, x in enumerate(shares) if steps[i] == coarsest}
        for i in sorted(short_by, key=lambda i: -round(short_by[i], 12))[: abs(gap)]:
            shown[i] += direction * coarsest if short_by[i] > 1e-12 * coarsest else 0
    capped = [min(y, 0.999) if x < 1 - 1e-12 else y for x, y in zip(shares, shown, strict=True)]
    return [f"{100 * x:.4g}%" for x in capped]


def outcome_name(amounts: str) -> str:
    """What the total of a path is called, for a model's `amounts`."""
    return "NPV" if amounts == "value" else amounts


def capitalised(words: str) -> str:
    """With a capital first letter, and the rest as it is."""
    return words[:1].upper() + words[1:]


def listed(words: Sequence[str], joint: str = "and") -> str:
    return f" {joint} ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))
