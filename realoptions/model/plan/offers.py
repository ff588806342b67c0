"""Which options a decision offers on each path, and which of them a strategy leaves open."""

from collections.abc import Sequence

import numpy as np

from realoptions.arrays import Bools
from realoptions.language.formula import Formula
from realoptions.language.scope import Scope
from realoptions.language.unknowns import seen
from realoptions.model.plan.stages import Stage
from realoptions.tree.structure import Ranking

_ALWAYS = np.ones((1, 1), bool)


def holds(scope: Scope, condition: Formula | None) -> Bools:
    return _ALWAYS if condition is None else np.not_equal(seen(scope, condition), 0)


def offered(scope: Scope, stage: Stage) -> Bools:
    """Where each option is offered, of shape (options, paths, columns). The last two may have length 1."""
    offers = np.array(np.broadcast_arrays(*(holds(scope, x.when) for x in stage.options.values())))
    nothing: Bools = ~np.logical_or.reduce(offers)
    scope.require(
        ~nothing,
        "this stage is committed but has nothing to offer: the `when` of every option is false. "
        "Add an option for that case, or give the stage a `when`.",
        stage.place,
    )
    offers[0] |= nothing  # on paths that cannot happen, and in trials that have failed
    return offers


def first_in_rank(ranking: Ranking, options: Sequence[str], offers: Bools) -> Bools:
    """Leave open only the offered option that a built-in strategy likes best."""
    order = ranking.among(options)
    if not order:
        return offers
    rank = np.array([order.index(x) if x in order else len(order) for x in options])[:, None, None]
    rank = np.where(offers, rank, len(order) + 1)
    first: Bools = rank == rank.min(axis=0)
    return first
