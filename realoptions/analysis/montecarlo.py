"""Seeded draws of the uncertain parameters, under two policies that must not be confused.

Chosen *before* the draw, one policy serves every draw, and sees only the outcomes of chances.
Chosen *knowing* the draw, every decision is made afresh as if the parameters had been revealed at the start.
The gap between the two is what perfect information about the parameters is worth.
"""

from collections.abc import Iterator, Mapping
from concurrent.futures import Executor
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

import numpy as np

from realoptions.analysis.measures import NPV, Measured, measured
from realoptions.analysis.sensitivity import takes_whole_numbers, trial_table
from realoptions.arrays import Bools, Floats, Progress
from realoptions.display import Result
from realoptions.errors import InputError, warn
from realoptions.language.scope import Trials
from realoptions.loader import Source, load_tree
from realoptions.model.base import Expansion, TreeModel
from realoptions.model.uncertainty import draw
from realoptions.parallel import each, with_executor
from realoptions.tree.information import at_random
from realoptions.tree.paths import flow
from realoptions.tree.rollback import Criterion, rollback
from realoptions.warned import with_warnings

if TYPE_CHECKING:
    import pandas as pd

_FEWEST_TO_CHOOSE_ON = 50


@dataclass(frozen=True, eq=False)
class Estimate:
    """Statistics over the draws. Each draw's value is still an average over the model's own chances.

    Attributes
    ----------
    mean, standard_error : float
        The mean over the draws, and its sampling error.
    p10, p50, p90 : float
        The values that 10%, 50% and 90% of draws do not exceed.
    p_loss : float
        The share of draws whose value is a loss.
    values : numpy.ndarray
        The value in each draw. A draw that has no such measure is NaN, and is left out of the statistics.
    """

    mean: float
    standard_error: float
    p10: float
    p50: float
    p90: float
    p_loss: float
    values: Floats = field(repr=False)


@dataclass(frozen=True)
class FirstOption:
    """How one first option fares over the draws.

    Attributes
    ----------
    name : str
        The option's name.
    wins, wins_standard_error : float
        The share of draws in which it is taken, knowing the draw, and the sampling error of that share.
    before, knowing : Estimate
        Its value with later decisions chosen before the draw, and knowing the draw.
    """

    name: str
    wins: float
    wins_standard_error: float
    before: Estimate
    knowing: Estimate


@dataclass(frozen=True, eq=False)
class MonteCarlo(Result):
    """A model's value under drawn parameters, as `montecarlo` returns it.

    Attributes
    ----------
    name, basis, currency : str
        The model's name, what kind of money its values are, and its currency.
    draws, seed : int
        How many sets of parameters were drawn, and from which seed.
    drawn : tuple of str
        The parameters that were drawn.
    base_value : float
        The measure with every parameter at its own value.
    decision : str or None
        The first option of the policy that is chosen before the draw. None if the model begins with a
        chance.
    chosen_on : int
        How many draws that policy's later decisions were fitted to. 0 means the parameters' own values.
    before : Estimate
        The measure under the one policy that does best on average.
    knowing : Estimate
        The measure under the best policy for each draw.
    gain : Estimate
        What `knowing` adds to `before`.
    options : tuple of FirstOption
        The same for each first option. Empty for a measure other than NPV.
    trials : dict of str to numpy.ndarray
        The draws of each parameter.
    amounts : {"value", "cost", "score"}
        What the model's sums are. Only a value has a chance of loss.
    measure : str
        What was measured, such as "npv".
    table : pandas.DataFrame
        A row for each draw.
    warnings : tuple of str
        The text of each warning that was met on the way.

    Examples
    --------
    >>> import realoptions as ro
    >>> found = ro.montecarlo("size-or-wait", draws=200)
    >>> found.drawn, len(found.table)
    (('p_generous', 'unit_cost', 'progress'), 200)
    """

    name: str
    basis: str
    currency: str
    draws: int
    seed: int
    drawn: tuple[str, ...]
    base_value: float
    decision: str | None
    chosen_on: int
    before: Estimate
    knowing: Estimate
    gain: Estimate
    options: tuple[FirstOption, ...]
    trials: Trials = field(repr=False)
    amounts: str = field(default="value", repr=False)
    measure: str = NPV
    warnings: tuple[str, ...] = ()

    @property
    def table(self) -> "pd.DataFrame":
        """One row to a draw."""
        results = {"before": self.before.values, "knowing": self.knowing.values}
        for option in self.options:
            results[f"{option.name} before"] = option.before.values
            results[f"{option.name} knowing"] = option.knowing.values
        return trial_table(self.trials, results)


@with_warnings
@with_executor
def montecarlo(
    source: Source,
    *,
    draws: int = 10_000,
    seed: int = 0,
    measure: str = NPV,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> MonteCarlo:
    """Draw the parameters that have a distribution, and value the model for each draw.

    There are two answers. Chosen *before* the draw, one policy serves every draw, and you can act on it.
    Chosen *knowing* the draw, every decision is made afresh, which gives an upper bound. The gap is the
    most that research on those parameters is worth.

    Parameters
    ----------
    source : Model, dict, path or str
        A plan or a tree, as for `load`, with a distribution under `uncertainty` and no moving forecast.
    draws : int, default 10000
        How many sets of parameters to draw.
    seed : int, default 0
        The same seed gives the same draws.
    measure : {"npv", "lcoe", "irr", "equity_irr", "peak_funding"}, default "npv"
        What to report. Decisions always go by NPV. The other measures need a plan, and describe its policy
        once started, over all paths. LCoE is per MWh, and rates are fractions.
    executor : concurrent.futures.Executor, optional
        Workers to share the work, such as a `ProcessPoolExecutor`. They change no result.
    progress : callable, optional
        Called now and then with two numbers: the work done, and the work in all.

    Returns
    -------
    MonteCarlo
        The mean, its standard error and the spread under each policy, and every draw.

    Raises
    ------
    InputError
        If the model is faulty for some draw, has nothing to draw, is a lattice, has moving forecasts, or
        does not decide by expected value; or if no draw has the measure.

    Examples
    --------
    >>> import realoptions as ro
    >>> found = ro.montecarlo("size-or-wait", draws=500, seed=1)
    >>> found.decision, found.knowing.mean >= found.before.mean
    ('large', True)
    """
    model = load_tree(source, "Monte Carlo")
    if model.criterion != Criterion(model.criterion.maximise):
        raise InputError("Monte Carlo averages over its draws, so it needs an expected-value rule.")
    reading = Measured.of(model, measure)
    trials = {
        name: np.round(values) if takes_whole_numbers(model, name) else values
        for name, values in draw(model, draws, seed).items()
    }
    sample = draws if draws <= model.trials_at_once else model.trials_at_once // 2
    sample = sample if sample >= min(draws, _FEWEST_TO_CHOOSE_ON) else 0
    before, knowing, taken = np.concatenate(list(_batches(model, NPV, trials, sample, progress)), axis=-1)

    sign, root, allowed = model.criterion.sign, model.solution.tree.asks(0), model.solution.allowed
    names = root.branches if root.kind == "decision" else ()
    wins = dict(zip(names, taken[1:].mean(axis=1), strict=True))
    free = bool(names) and (allowed is None or allowed[: len(names)].all())
    first = int((sign * before[1:].mean(axis=1) if free else taken[1:].mean(axis=1)).argmax()) if names else 0
    committed = before[1 + first if free else 0]
    found = MonteCarlo(
        amounts=model.amounts,
        name=model.name,
        basis=model.basis,
        currency=model.currency,
        draws=draws,
        seed=seed,
        drawn=tuple(trials),
        base_value=float(model.solution.value[0]),
        decision=names[first] if names else None,
        chosen_on=sample,
        before=_estimate(committed, sign),
        knowing=_estimate(knowing[0], sign),
        gain=_estimate(sign * (knowing[0] - committed), 1),
        options=tuple(
            FirstOption(
                name,
                float(share),
                float(np.sqrt(share * (1 - share) / draws)),
                _estimate(before[row], sign),
                _estimate(knowing[row], sign),
            )
            for row, (name, share) in enumerate(wins.items(), 1)
        ),
        trials=trials,
    )
    if measure == NPV:
        return found
    before, knowing = np.concatenate(list(_batches(model, measure, trials, sample, progress)), axis=-1)
    if missing := int(np.isnan(before + knowing).sum()):
        if np.isnan(before + knowing).all():
            raise InputError(f"no draw has any {measure}.", model.place)
        warn(f"{missing:,} of {draws:,} draws have no {measure}. The figures leave those out.")
    return replace(
        found,
        measure=measure,
        base_value=float(reading.values(model, {}, model.appraise({}))[0]),
        before=_estimate(before, 1),
        knowing=_estimate(knowing, 1),
        gain=_estimate(knowing - before, 1),
        options=(),
    )


def _batches(
    model: TreeModel, measure: str, trials: Trials, sample: int, progress: Progress | None
) -> Iterator[Floats]:
    """Arrays of shape (3, 1 + first options, draws): the values before, those knowing, and what is taken.

    For a measure other than NPV they have shape (2, draws): before and knowing.

    Trees that are expanded apart may merge their paths differently, so a policy cannot pass from one to
    the next. Each batch therefore leads with the same sample of draws, and finds the policy from those.
    """
    count, base = len(next(iter(trials.values()))), model.parameters
    lead = {name: values[:sample] if sample else np.array([base[name]]) for name, values in trials.items()}
    leading, size = max(sample, 1), max(model.trials_at_once - sample, 1)
    starts = range(sample, max(count, sample + 1), size)
    batches = [{name: values[start : start + size] for name, values in trials.items()} for start in starts]
    simulates = bool(model.simulated_inputs & trials.keys())  # then the simulations are what is shared
    for start, found in zip(
        starts, each(_batch, (model, measure, lead), batches, not simulates), strict=True
    ):
        # Every batch repeats the leading draws. They are real draws only if sampled, and count only once.
        keeps_lead = sample > 0 and start == sample
        yield found if keeps_lead else found[..., leading:]
        if progress:
            progress(min(start + size, count), count)


def _batch(case: tuple[TreeModel, str, Trials], trials: Trials) -> Floats:
    model, measure, lead = case
    expansion = _expand(model, {name: np.concatenate([lead[name], x]) for name, x in trials.items()})
    tree, leading = expansion.tree, max(map(len, lead.values()))
    if measure != NPV:
        return _measured(model, measure, expansion, leading)
    knowing = rollback(tree, model.criterion, expansion.allowed)
    before = rollback(tree, model.criterion, _best_on_average(expansion, model.criterion, leading))
    first = list(tree.edges_of(0)) if tree.asks(0).kind == "decision" else []
    found = [
        np.vstack([x.value[:1], tree.payoff[first] + x.value[tree.child[first]]]) for x in (before, knowing)
    ]
    return np.array([*found, np.vstack([np.ones_like(tree.payoff[:1]), knowing.chosen[first]])])


def _measured(model: TreeModel, measure: str, expansion: Expansion, leading: int) -> Floats:
    starting = model.without_stopping(expansion)
    policies = _best_on_average(replace(expansion, allowed=starting), model.criterion, leading), starting
    chosen = (rollback(expansion.tree, model.criterion, allowed).chosen for allowed in policies)
    return np.array([measured(model, measure, model.flows_under(expansion, x)) for x in chosen])


def _expand(model: TreeModel, trials: Mapping[str, Floats]) -> Expansion:
    try:
        return model.expand(model.scope(trials))
    except InputError as error:
        if not any(f"{name} = " in error.cause for name in trials):  # no one draw is at fault
            raise
        cause = f"{error.cause} Keep the draws in range with `low` and `high` under `uncertainty`."
        raise InputError(cause, error.place) from None


def _best_on_average(expansion: Expansion, criterion: Criterion, sample: int) -> Bools:
    """The edges of the one policy that does best over the first `sample` trials, for every trial.

    It is the best policy of the average tree, in which a trial counts at a node as much as it is likely
    to get there: where a probability is drawn, the outcomes so far are evidence about the draw.
    """
    tree = expansion.tree
    allowed = np.ones(tree.payoff.shape, bool) if expansion.allowed is None else expansion.allowed.copy()
    probability, payoff = tree.probability[:, :sample], tree.payoff[:, :sample]
    weight = np.ones_like(probability)
    if (probability != probability[:, :1]).any():
        weight = flow(tree, at_random(tree, probability))[tree.parent]
    average = replace(
        tree,
        probability=np.average(probability, axis=1, weights=weight + 1e-300),
        payoff=np.average(payoff, axis=1, weights=weight * probability + 1e-300),
    )
    chosen = rollback(average, criterion, allowed[:, :sample].sum(axis=1) > 0).chosen
    for level in tree.levels:  # where a rule or a `when` bars the policy's option, what is open stays
        block = level.block(allowed)
        kept = block & level.block(chosen)[..., None]
        if level.kind == "decision":
            block[:] = np.where(kept.any(axis=0), kept, block)
    return allowed


def _estimate(values: Floats, sign: int) -> Estimate:
    known = values[~np.isnan(values)]
    error = float(known.std(ddof=1) / np.sqrt(len(known))) if np.ptp(known) else 0.0
    p10, p50, p90 = map(float, np.quantile(known, [0.1, 0.5, 0.9]))
    return Estimate(float(known.mean()), error, p10, p50, p90, float((sign * known < 0).mean()), values)
