"""The value of a parameter at which starting is worth as much as stopping.

The optimal value is flat wherever it is best to stop, so its zero says nothing. The search is on the
margin of starting over stopping: a wide scan finds each change of sign, and Brent's method closes in.
A model that samples is searched on few scenarios, and the crossing is then corrected on them all.
"""

from collections.abc import Callable, Mapping
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import partial
from typing import Literal

import numpy as np

from realoptions.analysis.trials import appraise
from realoptions.arrays import Bools, Floats, Ints, Progress
from realoptions.display import Result
from realoptions.errors import InputError, suggest
from realoptions.loader import Source, load
from realoptions.model.base import OPTIMAL, Appraisal, Model
from realoptions.model.sampling import digits_held
from realoptions.model.solved import EXACT_DIGITS
from realoptions.parallel import with_executor
from realoptions.warned import with_warnings

STARTING = "starting"
Status = Literal["found", "several", "no crossing", "no effect", "fades"]
_Margin = Callable[[Floats], Floats]
_MAX_CROSSINGS = 12
_MAX_CORRECTIONS, _MOST_SAMPLED_DIGITS = 5, 4
_STEP_BACK, _CLEAR_ERRORS = 0.05, 5  # a true crossing leaves so many standard errors so far before it


@dataclass(frozen=True)
class Breakeven(Result):
    """Where starting is worth as much as stopping, as `breakeven` returns it.

    Attributes
    ----------
    parameter : str
        The parameter that was varied.
    value : float or None
        The crossing nearest to `base`, in the parameter's own unit. None if there is no crossing.
    status : {"found", "several", "no crossing", "no effect", "fades"}
        How the search ended. It is "fades" where prices move and waiting is free, so that the margin only
        tends to zero.
    crossings : tuple of float
        Every crossing that was found, lowest first.
    base : float
        The parameter's value in the model.
    subject, against : str
        What is valued, such as "build", and what it is to equal, such as "stop".
    margin : float
        How far `subject` is ahead of `against` at `base`, in the model's currency.
    wins : {"above", "below"} or None
        On which side of `value` the subject is the better.
    jumps : bool
        Whether the margin steps over zero at `value`, without touching it.
    searched : (float, float)
        The lowest and the highest value tried at which the model holds.
    digits : int
        How many significant digits of `value` can be trusted.
    standard_error, margin_error : float
        The sampling errors of `value` and of `margin`. They are 0 unless forecasts move.
    warnings : tuple of str
        The text of each warning that was met on the way.

    Examples
    --------
    >>> import realoptions as ro
    >>> found = ro.breakeven("wildcatter", "test_cost")
    >>> found.status, found.subject, found.against, round(found.value, 1)
    ('found', 'test', 'no test', 12.5)
    """

    parameter: str
    value: float | None
    status: Status
    crossings: tuple[float, ...]
    base: float
    subject: str
    against: str
    margin: float
    wins: Literal["above", "below"] | None
    jumps: bool
    searched: tuple[float, float]
    digits: int = EXACT_DIGITS
    standard_error: float = 0.0
    margin_error: float = 0.0
    warnings: tuple[str, ...] = ()


@with_warnings
@with_executor
def breakeven(
    source: Source,
    parameter: str,
    *,
    target: float | None = None,
    option: str | None = None,
    between: tuple[float, float] | None = None,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> Breakeven:
    """Find the value of a parameter at which starting is worth as much as stopping.

    Later decisions are made afresh at each value tried. Starting means the best first option other than
    stopping, unless `option` names one or the model follows a strategy. A wide scan finds each change of
    sign, and Brent's method closes in. Two crossings that lie close together can be missed; give `between`
    to scan a narrow range finely.

    Parameters
    ----------
    source : Model, dict, networkx.DiGraph, path or str
        A loaded model, a model as a dict or a graph, a file, or the name of a bundled model.
    parameter : str
        The parameter to vary, such as a tariff, a cost, a rate or a probability.
    target : float, optional
        A sum in the model's currency for starting to equal, in place of the value of stopping.
    option : str, optional
        The first option that counts as starting.
    between : (float, float), optional
        The lowest and the highest value to try, in the parameter's own unit. By default the search finds
        its own range.
    executor : concurrent.futures.Executor, optional
        Workers to share the work, such as a `ProcessPoolExecutor`. They change no result.
    progress : callable, optional
        Called now and then with two numbers: the work done, and the work in all.

    Returns
    -------
    Breakeven
        Its `value` is the crossing, or None if there is none. `status` then says why.

    Raises
    ------
    InputError
        If the model is faulty, has no such parameter or first option, or holds nowhere in the range; or if
        the range is not two finite numbers with the lower first.

    Examples
    --------
    >>> import realoptions as ro
    >>> found = ro.breakeven("penguin-belmullet", "tariff_high")
    >>> round(found.value, 2), found.wins
    (132.94, 'above')
    """
    model = load(source)
    model.check_parameter(parameter)
    base, between = model.parameters[parameter], None if between is None else (between[0], between[1])
    if not np.isfinite([target or 0, *(between or ())]).all() or (between and between[0] >= between[1]):
        raise InputError("the target and the range must be finite numbers, with the lower end first.")
    at_base = model.appraise({})
    subject, against, compare = margin_of(model, at_base, target, option)

    rough = model.rough([parameter])

    def margin(values: Floats, progress: Progress | None = None) -> Floats:
        return compare(appraise(rough or model, {parameter: values}, strict=False, progress=progress))

    gap = float(compare(at_base)[0])

    def own_side(points: Floats) -> Bools:
        """A price or a cost keeps its sign unless nothing else will do."""
        return (points * base >= 0) | bool(between)

    error_at = partial(
        _margin_error, subject, is_lead=target is None and subject in (STARTING, *at_base.options)
    )
    points = np.linspace(*between, 13 if rough else 129) if between else _scan_points(base, few=bool(rough))
    margins = margin(points, progress)
    if not _changes_sign(margins[own_side(points)]):  # extreme values can be slow, so only if need be
        points, margins = _reach_limits(margin, points, margins, rounds=1 if rough else 3)
    if not between and not _changes_sign(margins):
        points, margins = _reach_further(margin, points, margins, gap)
    points, margins = points[~np.isnan(margins)], margins[~np.isnan(margins)]
    if not len(points):
        model.appraise({parameter: np.linspace(*(between or (base, base)), 2)})  # raises, with the cause
    own, close_in = own_side(points), _rough_crossings if rough else _crossings
    found = close_in(margin, points[own], margins[own], base) or close_in(margin, points, margins, base)
    digits, error = model.solved.breakeven_digits, 0.0

    def sampled(on: Model, value: float) -> tuple[float, float]:
        tried = on.with_parameters({parameter: value})
        return float(compare(tried.appraise({}))[0]), error_at(tried)

    fades = bool(rough and found and _fades(partial(sampled, rough), *found[0][:2], points, margins))
    if fades:
        found = []
    if rough and found:
        corrected, error = _corrected(partial(sampled, model), margin, found[0][0], points)
        found[0] = corrected, *found[0][1:]
        digits = min(digits_held(corrected, error), _MOST_SAMPLED_DIGITS) if error else _MOST_SAMPLED_DIGITS
    nearest, rises, jumps = found[0] if found else (None, False, False)
    return Breakeven(
        parameter=parameter,
        value=nearest,
        status="fades" if fades else _status(len(found), margins),
        crossings=tuple(sorted(crossing for crossing, _, _ in found)),
        base=base,
        subject=subject,
        against=against,
        margin=gap,
        wins=None if nearest is None else "above" if rises else "below",
        jumps=jumps,
        searched=(float(points[0]), float(points[-1])),
        digits=digits,
        standard_error=error,
        margin_error=error_at(model),
    )


def _margin_error(subject: str, model: Model, *, is_lead: bool) -> float:
    """The standard error of the margin, which `is_lead` if it lies between two first options."""
    if (precision := model.solved.precision) is None:
        return 0.0
    if is_lead:
        return precision.lead_error
    return precision.option_errors.get(subject) or model.solved.standard_error or precision.lead_error


def _status(crossings: int, margins: Floats) -> Status:
    if crossings:
        return "found" if crossings == 1 else "several"
    return "no effect" if np.allclose(margins, margins[0], rtol=1e-11, atol=0) else "no crossing"


def margin_of(
    model: Model, at_base: Appraisal, target: float | None = None, option: str | None = None
) -> tuple[str, str, Callable[[Appraisal], Floats]]:
    """What counts as starting, what it is set against, and how far it is ahead in any appraisal."""
    sign, stop = model.criterion.sign, model.stop_option
    ranked = sorted(at_base.options, key=lambda name: -sign * float(at_base.options[name][0]))
    if option is not None and option not in ranked:
        raise InputError(f"'{option}' is not a first option.{suggest(option, ranked)}")
    if option is not None:
        ours = [option]
    elif model.strategy != OPTIMAL:
        ours = []
    else:
        # With no way to stop, the question is where the best option gives way to another.
        ours = [name for name in ranked if name != stop] if stop or target is not None else ranked[:1]
    if target is not None:
        theirs = []
    elif stop and stop not in ours:
        theirs = [stop]
    else:
        theirs = [name for name in ranked if ours and name not in ours]

    def best(options: Mapping[str, Floats], names: list[str]) -> Floats:
        worth: Floats = np.max([sign * options[name] for name in names], axis=0)
        return worth

    def compare(appraisal: Appraisal) -> Floats:
        worth = best(appraisal.options, ours) if ours else sign * appraisal.value
        return worth - (best(appraisal.options, theirs) if theirs else sign * (target or 0.0))

    whole = "the model" if model.strategy == OPTIMAL else f"strategy '{model.strategy}'"
    subject = whole if not ours else ours[0] if len(ours) == 1 else STARTING
    against = (
        f"{target or 0:,.12g}" if not theirs else theirs[0] if len(theirs) == 1 else "the next best option"
    )
    return subject, against, compare


def _scan_points(base: float, *, few: bool) -> Floats:
    """Dense near the base value and over 0..1, and in widening steps to a million times the base."""
    scale = base or 1.0
    if few:
        shares = np.linspace(0, 1, 5 if 0 <= base <= 1 else 0)
        return np.union1d(
            scale * np.array([-1, 0, 0.1, 0.3, 0.5, 0.75, 1, 1.3, 1.7, 2.5, 5, 20, 1000]), shares
        )
    near = np.linspace(0, 3, 49)
    far = np.concatenate([1.5 ** np.arange(3, 10), 4.0 ** np.arange(3, 11), 4.0 ** -np.arange(3, 7)])
    shares = np.linspace(0, 1, 21 if 0 <= base <= 1 else 0)
    return np.unique(
        np.concatenate([scale * near, scale * far, -scale * near[::8], -scale * far[::2], shares])
    )


def _changes_sign(margins: Floats) -> bool:
    return bool((margins > 0).any() and (margins <= 0).any())


def _reach_limits(margin: _Margin, points: Floats, margins: Floats, rounds: int) -> tuple[Floats, Floats]:
    """Add points towards each limit past which the model's inputs are invalid, and the margin NaN."""
    for _ in range(rounds):
        limits = np.flatnonzero(np.diff(np.isnan(margins)))[:4]
        added = np.linspace(points[limits], points[limits + 1], 9)[1:-1].ravel()
        points, margins = _with_points(margin, points, margins, added)
    return points, margins


def _reach_further(margin: _Margin, points: Floats, margins: Floats, gap: float) -> tuple[Floats, Floats]:
    """A parameter at or near 0, such as a grant, says nothing of its scale. The gap it must close does."""
    ends = points[[0, -1]][~np.isnan(margins[[0, -1]])]
    added = np.outer(ends, 16.0 ** np.arange(1, 30)).ravel()
    return _with_points(margin, points, margins, added[np.abs(added) <= 1e5 * abs(gap)])


def _with_points(margin: _Margin, points: Floats, margins: Floats, added: Floats) -> tuple[Floats, Floats]:
    if not len(added):
        return points, margins
    order = np.argsort(points := np.concatenate([points, added]))
    return points[order], np.concatenate([margins, margin(added)])[order]


def _crossings(
    margin: _Margin, points: Floats, margins: Floats, base: float
) -> list[tuple[float, bool, bool]]:
    """Each crossing, nearest to the base first, with whether the margin rises and whether it jumps there."""
    found: dict[float, tuple[float, bool, bool]] = {}
    for start in _brackets(points, margins, base)[:_MAX_CROSSINGS]:
        low, high = points[start : start + 2]
        root = _root(margin, low, high, 1e-13)
        either_side = margin(root + np.array([-1e-9, 1e-9]) * (high - low))
        jumps = bool(np.ptp(either_side) > 1e-4 * np.ptp(margins[start : start + 2]))
        found[float(f"{root:.9g}")] = root, bool(margins[start + 1] > 0), jumps
    return sorted(found.values(), key=lambda crossing: abs(crossing[0] - base))


def _rough_crossings(
    margin: _Margin, points: Floats, margins: Floats, base: float
) -> list[tuple[float, bool, bool]]:
    """Like `_crossings`, but to three digits, which is all that few scenarios give."""
    found = [
        (_root(margin, points[start], points[start + 1], 3e-3), bool(margins[start + 1] > 0), False)
        for start in _brackets(points, margins, base)[:3]
    ]
    return sorted(found, key=lambda crossing: abs(crossing[0] - base))


def _brackets(points: Floats, margins: Floats, base: float) -> Ints:
    """The points after which the margin changes sign, nearest to the base first."""
    starts = np.flatnonzero(np.diff(margins > 0))
    return starts[np.argsort(np.abs(points[starts] - base))]


def _root(margin: _Margin, low: float, high: float, tolerance: float) -> float:
    from scipy.optimize import brentq

    def signed(value: float) -> float:
        """A margin of exactly zero, as when waiting is free, counts as behind."""
        return float(np.nan_to_num(margin(np.array([value]))[0])) or -1e-300

    return float(brentq(signed, low, high, xtol=tolerance * (high - low), rtol=1e-14, maxiter=300))


def _fades(
    sampled: Callable[[float], tuple[float, float]], root: float, rises: bool, points: Floats, margins: Floats
) -> bool:
    """Whether a crossing is only where the last lucky scenario gives out, and would move with the seed.

    Past it the margin is then exactly zero, and a little before it the margin is lost in its own error.
    """
    if margins[0 if rises else -1] != 0:
        return False
    before = root + _STEP_BACK * abs(root) * (1 if rises else -1)
    gap, error = sampled(float(np.clip(before, points[0], points[-1])))
    return gap < _CLEAR_ERRORS * error


def _corrected(
    in_full: Callable[[float], tuple[float, float]], rough: _Margin, root: float, points: Floats
) -> tuple[float, float]:
    """Newton's method on all scenarios, with the slope from a few. It gives the crossing and its error."""
    after = int(np.clip(np.searchsorted(points, root), 1, len(points) - 1))
    width = points[after] - points[after - 1]
    ends = np.clip(root + np.array([-0.1, 0.1]) * width, points[0], points[-1])
    slope = float((np.diff(rough(ends)) / np.diff(ends))[0])
    if not slope or np.isnan(slope):
        return root, width
    for _ in range(_MAX_CORRECTIONS):
        gap, error = in_full(root)
        step = float(np.clip(-gap / slope, -width, width))
        root = float(np.clip(root + step, points[0], points[-1]))
        if abs(gap) <= 2 * error:
            return root, abs(error / slope)
    return root, max(abs(error / slope), abs(step))
