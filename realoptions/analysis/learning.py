"""What each park costs as more is built, along the paths of a policy."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from realoptions.arrays import Floats
from realoptions.farm.park import ParkFlow
from realoptions.model.base import Model

_MOST = 40


@dataclass(frozen=True, eq=False)
class Trajectory:
    """The parks of one path, in the order that they are built. Each array has one entry for each."""

    probability: float
    mw: Floats  # built so far on the path, with this park
    capex_per_mw: Floats  # in the prices of the base year
    lcoe: Floats  # NaN for a park that is left before it produces


def trajectories(model: Model) -> list[Trajectory]:
    """The likeliest ways in which the policy builds, once started. There are none without learning."""
    if not any(farm.spec.learning for farm in model.farms) or model.solved.accounts is None:
        return []
    flows = next(model.flows_once_started({}))
    parks = []  # rows of path, year, MW, capex per MW and LCoE
    for entry in flows.entries:
        for flow in (flow for flow in entry.flows if isinstance(flow, ParkFlow)):
            numbers = flow.park.mw, sum(flow.park.capex.values()), *flow.levelised()
            mw, capex, cost, mwh = (np.broadcast_to(x, (entry.cases, 1))[entry.case, 0] for x in numbers)
            lcoe = np.divide(cost, mwh, out=np.full(len(mw), np.nan), where=mwh > 0)
            year = np.full(len(mw), flow.park.year)
            parks.append(
                np.column_stack([entry.paths, year, mw, capex / np.where(mw > 0, mw, 1), lcoe])[mw > 0]
            )
    rows = np.concatenate([np.zeros((0, 5)), *parks])
    rows = rows[np.lexsort((rows[:, 1], rows[:, 0]))]
    alike = defaultdict[bytes, list[Floats]](list)
    for own in np.split(rows, np.flatnonzero(np.diff(rows[:, 0])) + 1) if len(rows) else ():
        # Scenarios all differ, so they are told apart by what they build alone.
        alike[(own[:, 2:] if flows.exact else own[:, 2]).astype(np.float32).tobytes()].append(own)
    found = []
    for paths in map(np.array, alike.values()):
        weight = flows.weight[paths[:, 0, 0].astype(np.intp)]
        mw, capex, lcoe = np.average(paths[:, :, 2:], axis=0, weights=weight).T
        found.append(Trajectory(float(weight.sum()), mw.cumsum(), capex, lcoe))
    found = sorted(found, key=lambda x: -x.probability)[:_MOST]
    return found if any(len(x.mw) > 1 for x in found) else []
