"""Costs and finance, against three papers and SAM."""

import json
import math
from collections.abc import Iterator

import numpy as np

import realoptions as ro
from benchmarks.finance_peer import PLAN, RECORD
from benchmarks.validation.figure import INPUTS, OWN, RESULT, TOOL, Claim, Figure, Section, edited
from realoptions.farm.scale import bulk_factor
from realoptions.farm.target import target_cost, target_grid
from realoptions.finance.irr import irr, irr_roots
from realoptions.finance.lcoe import fixed_charge_rate, lcoe_fixed_charge
from realoptions.finance.rates import annuity_factor, real_rate, wacc


def sections() -> list[Section]:
    sam = json.loads(RECORD.read_text(encoding="utf-8"))
    return [
        Section(
            "Base costs and affordable costs",
            """From Costello and Pecher, *Economics of WECs*. The wave parks are the two options of
            `base-cost-90mw`.""",
            _economics(),
        ),
        Section(
            "LiftWEC targets",
            """From the LiftWEC project's guidance on setting costs from a target LCoE, as computed by
            `examples/liftwec_targets.py`. Pairs are the mid-project and end-of-project targets.""",
            _liftwec(),
        ),
        Section(
            "Pelamis 50 MW park",
            """From Dalton's case study of operating costs, as modelled in `pelamis-50mw`. The study gives
            neither its yield nor every item of its initial cost, so the model takes the price of the first
            unit, the initial cost and the yield from the study's results. The rows marked *input* are
            therefore no independent check, and those per MWh check only the items against each other. From
            its stated inputs alone, the initial cost would be 202 million. It gives NPV and IRR only in
            charts, so the last rows test what its text says of them, with no insurance, overhaul or
            replacement unless the row names one.""",
            [*_pelamis(), *_pelamis_results()],
        ),
        Section(
            "Tax and fixed charges",
            f"""Against SAM's Singleowner and Lcoefcr models. The park, in `tests/farm/after_tax.yaml`, has
            inflation, degradation, a grant, tabulated depreciation, both tax credits and salvage. A test
            compares every year. Source: {sam["source"]}.""",
            _sam(sam),
        ),
        Section(
            "Debt",
            """`geared-park`, against Singleowner with no fees or reserves. Each row gives the debt, the least
            DSCR, the equity's NPV and, where it was recorded, its IRR in percent.""",
            _debt(),
        ),
        Section(
            "Internal rate of return", "Every root, in percent, against the roots of the polynomial.", _irr()
        ),
    ]


def _economics() -> Iterator[Figure]:
    yield Figure(INPUTS, "721 a year for 20 years at 10%", "6,138", 721 / annuity_factor(0.1, 20))
    turbine = {"converter_per_kw": (16022 - 5172) / 3.6}  # all else is as for the large wave device
    wind = ro.cashflow(ro.load("base-cost-90mw", turbine), "large").lcoe / 1000
    reason = "Tables 5.3 and 5.9 do not discount energy, as the chapter's own equation 5.14 does."
    yield Figure(INPUTS, "Offshore wind LCoE, EUR/kWh", "0.117", wind, reason)
    large, small = (ro.cashflow("base-cost-90mw", size) for size in ("large", "small"))
    capex = [-large.years["capex"].sum() / 25e3, -small.years["capex"].sum() / 120e3]
    yield Figure(
        INPUTS, "Capex of a 3.6 MW unit, kEUR", "5,822", capex[0], "The table's own rows add up to ours."
    )
    yield Figure(INPUTS, "Capex of a 0.75 MW unit, kEUR", "1,941", capex[1], "The table's rows are rounded.")
    prices = [large.lcoe / 1000, small.lcoe / 1000]
    yield Figure(
        INPUTS,
        "Base LCoE, large and small, EUR/kWh",
        "0.063; 0.191",
        prices,
        "Undiscounted energy, and the sum above.",
    )
    for factor, printed in [
        (0.20, "2.15; 1.87; 1.65; 1.47"),
        (0.30, "3.23; 2.80; 2.47; 2.21"),
        (0.45, "4.85; 4.20; 3.71; 3.32"),
    ]:
        grid = target_grid(lcoe=160, rate=0.1, years=25, capacity_factors=[factor])
        name = f"Table 5.10, MEUR/MW at a capacity factor of {factor:.0%} and opex of 2, 4, 6 and 8%"
        yield Figure(INPUTS, name, printed, grid["capex_per_kw"] / 1000)


def _liftwec() -> Iterator[Figure]:
    def targets(years: int, *yields: tuple[float, float]) -> list:
        return [
            target_cost(
                lcoe=price, opex_share=share, capacity_factor=cf, availability=up, rate=0.05, years=years
            )
            for (price, share), (cf, up) in zip([(200, 0.05), (120, 0.025)], yields, strict=True)
        ]

    ours = targets(25, (0.30, 0.95), (0.35, 0.98))
    yield Figure(
        INPUTS,
        "Annuity factor, 25 years at 5%",
        "0.0696",
        ours[0].annuity_factor,
        "Its factor is that of 26 years.",
    )
    reason = "Its inputs give 3.01 with its year of 8,765 hours, and 3.00 with our 8,760."
    yield Figure(INPUTS, "MWh a year per kW", "2.50; 2.98", [x.mwh_per_kw_year for x in ours], reason)
    yield Figure(
        INPUTS, "Capex, EUR/kW", "4,181; 3,780", [x.capex_per_kw for x in ours], "The two rows above."
    )
    theirs = [x.capex_per_kw for x in targets(26, (2.50 / 8.76, 1), (2.98 / 8.76, 1))]
    yield Figure(
        RESULT, "The same with 26 years and its energy", "4,181; 3,780", theirs, "It rounds the factor."
    )
    yield Figure(
        INPUTS, "Opex, EUR/kW a year", "210; 95", [x.opex_per_kw_year for x in ours], "Follows the capex."
    )
    part = {x.name: x.share * 4200 for x in ours[0].centres if x.kind == "capex"}
    own = ["development", "structure and prime mover", "installation", "decommissioning"]
    yield Figure(
        INPUTS,
        "Of 4,200 EUR/kW: development, structure, installation, decommissioning, balance of plant",
        "250; 1,340; 590; 420; 1,600",
        [*(part[name] for name in own), sum(x for name, x in part.items() if name not in own)],
        "We use the shares of its Table 6, whose sums do not all follow from them. Its text swaps the "
        "33% for structure and the 38% for balance of plant.",
    )


def _pelamis() -> Iterator[Figure]:
    park = ro.cashflow("pelamis-50mw")
    total = park.costs.set_index("name")["total"]
    yield Figure(OWN, "67 units at a bulk ratio of 0.9, in first units", "41.2944", 67 * bulk_factor(67, 0.9))
    yield Figure(RESULT, "Devices, EUR (*input*)", "137,996,130", total["devices"])
    yield Figure(RESULT, "Initial cost, EUR (*input*)", "251,414,738", -park.years["capex"].sum())
    yield Figure(
        RESULT, "One overhaul, EUR", "16,559,535", total["overhaul"] / 3, "Table 7 rounds each component."
    )
    yield Figure(
        RESULT, "Replacement, EUR", "149,035,822", total["replacement"], "Table 7 rounds each component."
    )
    per_mwh = total / park.years["energy_mwh"].sum()
    yield Figure(
        RESULT, "Upkeep, insurance and rent, EUR/MWh", "40; 47; 6", per_mwh[["upkeep", "insurance", "rent"]]
    )
    events = per_mwh[["overhaul", "replacement"]]
    yield Figure(
        RESULT,
        "Overhaul and replacement, EUR/MWh",
        "20; 61",
        events,
        "Its table appears to round these down.",
    )
    yield Figure(RESULT, "Utility charges, EUR/MWh (*input*)", "4", per_mwh["utility_charges"])
    yield Figure(
        OWN,
        "Real rate from 7.5% interest and 3% inflation, %",
        "10.82",
        100 * real_rate(0.075, 0.03),
        "Its equation 5, (interest + inflation) / (1 − inflation), adds inflation. Fisher's takes it out.",
    )


def _pelamis_results() -> Iterator[Claim]:
    def park(upkeep: float = 3, **others: float | str):
        plain = {"upkeep": upkeep / 100, "insurance": 0, "overhaul": 0, "replacement": 0}
        return ro.cashflow(ro.load("pelamis-50mw", plain | others), "build")

    def millions(*parks) -> str:
        return "; ".join(f"{x.npv / 1e6:.1f} M" for x in parks)

    years = [park(upkeep).payback_years for upkeep in (1, 3)]
    ours = "; ".join(f"{x:.1f}" for x in years)
    name = "Discounted payback at 1 and 3% upkeep, in the year"
    yield Claim(RESULT, name, "12; 14", ours, [math.ceil(x) for x in years] == [12, 14])
    pair = park(3), park(4)
    yield Claim(
        RESULT, "NPV at 3 and 4% upkeep", "positive; negative", millions(*pair), pair[0].npv > 0 > pair[1].npv
    )
    for name, case, reason in [
        ("NPV with 1% insurance", park(insurance=0.01), ""),
        ("NPV with overhaul and replacement, at 1% upkeep", park(1, overhaul=0.1, replacement=0.9), ""),
        (
            "NPV of 20 MW at 1% upkeep",
            park(1, park_mw=20.25, rate=0.08),
            "At 8%, its lowest rate up to 50 MW.",
        ),
    ]:
        yield Claim(RESULT, name, "negative", millions(case), case.npv < 0, reason)
    for name, printed, reached, others in [
        ("IRR of 100 MW at 1, 2 and 3% upkeep", "10% or more at 1 and 2% only", [True, True, False], {}),
        ("The same with 3% insurance", "all under 10%", [False] * 3, {"insurance": 0.03}),
    ]:
        rates = [park(upkeep, park_mw=99.75, **others).irr for upkeep in (1, 2, 3)]
        ours = "; ".join(f"{x:.1%}" for x in rates)
        yield Claim(RESULT, name, printed, ours, [x >= 0.1 for x in rates] == reached)


def _sam(sam: dict) -> Iterator[Figure]:
    park = ro.cashflow(PLAN)
    ages = [0, 1, 2, 11, 20]
    printed = "; ".join(f"{sam['cf_project_return_aftertax'][age]:,.0f}" for age in ages)
    yield Figure(TOOL, "After-tax flow at ages 0, 1, 2, 11 and 20", printed, park.years["net"][ages])
    npv = park.npv / (1 + park.discount_rates[0])
    yield Figure(
        TOOL, "After-tax NPV in the year of building", f"{sam['project_return_aftertax_npv']:,.2f}", npv
    )
    yield Figure(TOOL, "After-tax IRR, %", f"{sam['project_return_aftertax_irr']:.4f}", 100 * park.irr)
    macrs = [0.2, 0.32, 0.192, 0.1152, 0.1152, 0.0576]
    charge = fixed_charge_rate(wacc(0.12, 0.06, 0.6, 0.25), 20, 0.25, macrs)
    yield Figure(TOOL, "Fixed charge rate", f"{sam['fixed_charge_rate']:.8f}", charge)
    price = lcoe_fixed_charge(
        capex=40e6, opex_per_year=1_205_120, mwh_per_year=26280, fixed_charge_rate=charge
    )
    yield Figure(TOOL, "Fixed-charge LCoE per MWh", f"{1000 * sam['lcoe_fcr']:.6f}", price)


def _debt() -> Iterator[Figure]:
    for name, terms, printed in [
        ("Level payments, gearing 60%", "gearing: 60%", "1,800,000; 1.404121; 346,983.47; 16.064"),
        ("Sculpted to a DSCR of 1.3", "dscr: 1.3", "2,009,237.55; 1.300000; 378,942.35; 17.492"),
        ("The same, capped at 60%", "dscr: 1.3, gearing: 60%", "1,800,000; 1.451116; 349,819.27"),
    ]:
        park = ro.cashflow(edited("geared-park", "gearing: gearing}", f"{terms}}}"))
        ours = [park.debt, park.min_dscr, park.npv, 100 * park.equity_irr]
        yield Figure(TOOL, name, printed, ours[: printed.count(";") + 1])


def _irr() -> Iterator[Figure]:
    for name, flows, printed in [
        ("−100, 230, −132", [-100, 230, -132], "10.00; 20.00"),
        ("−100, then 12 for 19 years, then −30", [-100, *[12] * 19, -30], "-28.45; 9.32"),
        ("−50, −100, 600, 300, −100", [-50, -100, 600, 300, -100], "-76.89; 185.44"),
    ]:
        yield Figure(OWN, name, printed, 100 * np.array(irr_roots(flows)))
    yield Figure(
        OWN, "Number of roots of −100, then 5 for 19 years, then −30", "0", irr([-100, *[5] * 19, -30]).count
    )
