"""What follows a slider: the verdict, the key figures, the policy, the risk profile and the tree."""

import math
from dataclasses import asdict

import numpy as np

from realoptions.analysis.compare import Comparison, compare
from realoptions.analysis.value import value
from realoptions.app.jobs.case import Case
from realoptions.app.jobs.sliders import sliders
from realoptions.app.jobs.tree import tree_html
from realoptions.app.workers import Message
from realoptions.errors import InputError
from realoptions.model.base import OPTIMAL, Model
from realoptions.model.solved import Start
from realoptions.reports.content.gather import Report
from realoptions.reports.formats.page import tiles
from realoptions.reports.formats.words import advice, amount
from realoptions.tree.distribution import Distribution

_MOST_POINTS = 400
_SHARE_SHOWN = 0.99  # of many outcomes, since the best few would squeeze all the others to one side
_QUICK_EFFORT = 100_000  # a break-even takes some hundred valuations, so a larger model waits to be asked


def answer_job(case: Case) -> Message:
    model = case.model
    valuation = value(model)
    report = Report(model, valuation, case.opened.inputs, ())
    comparison = compare(model, strategies=[model.strategy, OPTIMAL])
    return {
        "name": model.name,
        "description": model.description,
        "currency": model.currency,
        "basis": valuation.basis,
        "value": valuation.value,
        "sampled": bool(valuation.precision),
        "stops": valuation.if_started is not None,
        "advice": asdict(advice(report)),
        "options": [f"{name}: {amount(x, model.currency)}" for name, x in valuation.options.items()],
        "tiles": list(tiles(report, comparison)),
        "risk": _risk(report, comparison),
        "tree": tree_html(report),
        "sliders": sliders(case),
        "moved": list(case.values),
        "assumptions": model.assumptions,
        "data_files": list(map(str, case.opened.data_files)),
        "stamp": case.opened.stamp,
        "quick": model.effort <= _QUICK_EFFORT and not valuation.standard_error,
        "simulated": sorted(model.simulated_inputs),
    }


def _risk(report: Report, comparison: Comparison) -> Message:
    """The cumulative distribution of the policy, or of starting where the policy is not to."""
    start, title = report.valuation.if_started, "Risk profile"
    outcomes = _if_started(report.model, start) if start else comparison.strategies[0].distribution
    if outcomes is None:
        return {"title": title, "note": "The Strategies tab shows the risk of going ahead."}
    title += ", if you start anyway" if start else ""
    title += ", with risk-neutral chances" if "risk-neutral" in report.valuation.basis else ""
    values, below = outcomes.values, np.cumsum(outcomes.probabilities)
    if len(values) > _MOST_POINTS:  # the steps are then finer than the screen's
        kept = np.unique(np.searchsorted(below, np.linspace(0, _SHARE_SHOWN, _MOST_POINTS)))
        values, below = values[kept], below[kept]
    return {"title": title, "values": values.tolist(), "below": below.tolist()}


def _if_started(model: Model, start: Start) -> Distribution | None:
    """None if no rule gives that start, as when a later decision has the first one's name."""
    try:
        solved = model.following({model.decisions[0]: start.option}).solved
    except InputError:
        return None
    as_valued = math.isclose(solved.value, start.value, rel_tol=1e-9, abs_tol=3 * solved.standard_error)
    return solved.distribution if as_valued else None
