"""The text and the chart that belong to each kind of result."""

import os
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from realoptions.analysis.breakeven import Breakeven
from realoptions.analysis.cashflow import Statement
from realoptions.analysis.check import Summary
from realoptions.analysis.compare import Comparison
from realoptions.analysis.grid import Grid
from realoptions.analysis.history.fit import PriceVolatility
from realoptions.analysis.information import Information
from realoptions.analysis.montecarlo import MonteCarlo
from realoptions.analysis.optimise import Optimum
from realoptions.analysis.profiles import RiskProfiles
from realoptions.analysis.simulation.runs import Simulation, SimulationSweep
from realoptions.analysis.simulation.windows import WeatherWindows
from realoptions.analysis.sweep import DecisionMap, Sweep
from realoptions.analysis.tornado import Tornado
from realoptions.analysis.value import Valuation
from realoptions.analysis.volatility import Volatility
from realoptions.display import Result
from realoptions.errors import InputError
from realoptions.farm.target import TargetCost
from realoptions.views import (
    breakeven,
    cashflow,
    cashflow_chart,
    check,
    compare,
    energy,
    grid,
    information,
    lattice_picture,
    montecarlo,
    operations,
    operations_charts,
    optimise,
    outlook,
    sweep,
    target,
    tornado,
    value,
    volatility,
)
from realoptions.views.charts import write_figure
from realoptions.waves.energy import AnnualEnergy

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def _valuation_figure(result: Valuation) -> "Figure | None":
    if result.boundary:
        return lattice_picture.boundary_chart(result.boundary, result.name)
    return outlook.outlook_figure(result) if result.precision else None


_VIEWS: dict[type[Result], tuple[Callable[[Any], str], "Callable[[Any], Figure | None] | None"]] = {
    AnnualEnergy: (energy.energy_text, energy.heat_maps),
    Breakeven: (breakeven.breakeven_text, None),
    Comparison: (compare.comparison_text, compare.profile_figure),
    DecisionMap: (sweep.map_text, sweep.map_figure),
    Grid: (grid.grid_text, None),
    Information: (information.information_text, information.information_figure),
    MonteCarlo: (montecarlo.montecarlo_text, montecarlo.montecarlo_figure),
    Optimum: (optimise.optimum_text, optimise.optimum_figure),
    PriceVolatility: (volatility.price_volatility_text, None),
    RiskProfiles: (compare.profiles_text, lambda x: compare.profile_figure(x.comparison)),
    Simulation: (operations.simulation_text, operations_charts.simulation_figure),
    SimulationSweep: (operations.sweep_text, operations_charts.sweep_figure),
    Statement: (cashflow.statement_text, cashflow_chart.statement_figure),
    Summary: (check.summary_text, None),
    Sweep: (sweep.sweep_text, sweep.sweep_figure),
    TargetCost: (target.target_text, None),
    Tornado: (tornado.tornado_text, tornado.tornado_figure),
    Valuation: (value.valuation_text, _valuation_figure),
    Volatility: (volatility.volatility_text, None),
    WeatherWindows: (operations.windows_text, operations_charts.windows_figure),
}


def text(result: Result) -> str:
    return _VIEWS[type(result)][0](result)


def chart(result: Result) -> "Figure | None":
    draw = _VIEWS[type(result)][1] if type(result) in _VIEWS else None
    return draw(result) if draw else None


def plot(result: Result, file: str | os.PathLike[str] | None = None) -> "Figure":
    """Draw a result's chart, as `--plot` does.

    Parameters
    ----------
    result : result
        What an analysis returned, such as `tornado`, `sweep`, `compare` or `cashflow`. The result of
        `value` has a chart only for a lattice or for moving forecasts.
    file : path or str, optional
        A file to write too. Its name ends in .png, .svg or .pdf, which sets the format.

    Returns
    -------
    matplotlib.figure.Figure
        The chart, which can be changed and saved again.

    Raises
    ------
    InputError
        If the result has no chart, or `file` has another ending or cannot be written.

    Examples
    --------
    >>> import realoptions as ro
    >>> figure = ro.plot(ro.tornado("wildcatter"))
    >>> len(figure.axes)
    1
    """
    if (figure := chart(result)) is None:
        raise InputError(f"this {type(result).__name__} has no chart. `render` draws a model.")
    if file is not None:
        write_figure(figure, file)
    return figure
