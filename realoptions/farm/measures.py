"""Measures of the cost and yield of the parks on one path. Each is None where it has no meaning."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from realoptions.arrays import Number
from realoptions.farm.cashflow import Stream
from realoptions.farm.park import ParkFlow
from realoptions.finance.lcoe import fixed_charge_rate, lcoe_fixed_charge, lcoe_si_ocean
from realoptions.finance.rates import annuity_factor
from realoptions.units import HOURS_PER_YEAR


@dataclass(frozen=True, kw_only=True)
class ParkMeasures:
    """LCoEs are per MWh and leave out grants and credits. docs/finance.md defines each measure."""

    lcoe: float | None  # flat in the money of each year, before tax
    lcoe_real: float | None  # in base-year money and rising with inflation, before tax
    lcoe_si_ocean: float | None  # flat, before tax
    lcoe_fixed_charge: float | None  # flat, and enough to pay the tax too
    capacity_factor: float | None
    kwh_per_capex: float | None  # a year, for each unit of currency


def park_measures(parks: Sequence[ParkFlow]) -> ParkMeasures:
    """Each flow holds one case. Parks are weighted by discounted energy."""

    def added(part: Callable[[ParkFlow], Number], among: Sequence[ParkFlow] = parks) -> float:
        return sum(np.asarray(part(flow)).item() for flow in among)

    running = [flow for flow in parks if flow.levelised()[1] > 0]
    cost, mwh = added(lambda flow: flow.levelised()[0]), added(lambda flow: flow.levelised()[1])
    hours = added(lambda flow: flow.park.mw * flow.time.running.sum() * HOURS_PER_YEAR)
    return ParkMeasures(
        lcoe=_ratio(cost, mwh),
        lcoe_real=_ratio(cost, added(_indexed_mwh)),
        lcoe_si_ocean=_ratio(added(lambda flow: _si_ocean(flow) * flow.levelised()[1], running), mwh),
        lcoe_fixed_charge=_ratio(added(lambda flow: _fixed_charge(flow) * flow.levelised()[1], running), mwh),
        capacity_factor=_ratio(added(lambda flow: flow.energy_mwh.yearly().sum()), hours),
        kwh_per_capex=_ratio(1000 * added(_mean_mwh, running), added(_capex)),
    )


def _ratio(part: float, whole: float) -> float | None:
    return part / whole if whole > 0 else None


def _indexed_mwh(flow: ParkFlow) -> Number:
    energy = flow.energy_mwh
    return flow.present(Stream(energy.amount, energy.profile * flow.time.prices)) * flow.kept_share()


def _mean_mwh(flow: ParkFlow) -> float:
    return float(flow.energy_mwh.yearly().sum() / flow.time.life.item())


def _capex(flow: ParkFlow) -> float:
    return -sum(float(line.yearly().sum()) for line in flow.lines if line.group == "capex")


def _level_opex(flow: ParkFlow) -> Number:
    """The flat yearly sum that is worth as much as the opex and events, decommissioning among them."""
    when_finished = (flow.levelised()[0] + flow.npv(["capex"])) / flow.discount[
        ..., flow.time.age == 0
    ].item()
    return when_finished * annuity_factor(flow.terms.discount_rate, flow.time.life.item())


def _si_ocean(flow: ParkFlow) -> Number:
    kw = 1000 * flow.park.mw
    price = lcoe_si_ocean(
        capex_per_kw=_capex(flow) / kw,
        opex_per_kw_year=_level_opex(flow) / kw,
        capacity_factor=_mean_mwh(flow) / (flow.park.mw * HOURS_PER_YEAR),
        rate=flow.terms.discount_rate,
        years=flow.time.life.item(),
    )
    return price / flow.kept_share()


def _fixed_charge(flow: ParkFlow) -> Number:
    tax, time = flow.terms.tax, flow.time
    deductions = (tax.rate, tax.depreciation(time)[..., time.age > 0]) if tax else (0.0, np.zeros(0))
    charge = fixed_charge_rate(flow.terms.discount_rate, time.life.item(), *deductions)
    price = lcoe_fixed_charge(
        capex=_capex(flow),
        opex_per_year=_level_opex(flow),
        mwh_per_year=_mean_mwh(flow),
        fixed_charge_rate=charge,
    )
    return price / flow.kept_share()
