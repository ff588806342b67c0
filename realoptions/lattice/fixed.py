"""The best plan whose dates are fixed today, whatever the price does."""

from dataclasses import replace

import numpy as np

from realoptions.arrays import Floats
from realoptions.lattice.induction import Dates, Project, StateChange, levels
from realoptions.lattice.prices import Lattice


def best_fixed(lattice: Lattice, project: Project) -> Project:
    """The project with only the forced switches that give the highest expected value. For one trial."""
    paydays = project.paydays(lattice)
    values = np.zeros(len(project.states))  # expected, and discounted to today
    plans: list[tuple[StateChange, ...]] = [()] * len(values)
    schedule = project.schedule(lattice)
    for step, prices, _, _ in levels(lattice, replace(project, states=(), switches=(), cash_years=())):
        switches = [switch for switch, dates in schedule if step in dates]
        if not switches and step not in paydays:
            continue
        year = step / lattice.steps_per_year
        weights = _chances(step, prices.shape[1], lattice.p_up.item()) * lattice.discount**step
        worth = project.worth(year, prices)
        for switch in switches:
            act = values[switch.target] + np.sum(weights * project.gain(switch, year, prices, worth))
            if act - values[switch.source] > 1e-9 * abs(act):
                values[switch.source] = act
                forced = replace(switch, dates=Dates((year,)), forced=True)
                plans[switch.source] = (forced, *plans[switch.target])
        if step in paydays:
            for state, amount in project.cash(paydays[step], prices).items():
                values[state] += np.sum(weights * amount)
    return replace(project, switches=plans[0])


def _chances(step: int, nodes: int, p_up: float) -> Floats:
    """The binomial chances of the middle `nodes` nodes of a step."""
    rises = np.arange(nodes - 1) + (step + 1 - nodes) // 2
    odds = np.clip(p_up, 1e-16, 1 - 1e-16)
    logs = np.cumsum([0, *np.log((step - rises) / (rises + 1) * odds / (1 - odds))])
    chances: Floats = np.exp(logs - logs.max())
    return chances / float(chances.sum())
