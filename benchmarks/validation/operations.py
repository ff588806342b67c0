"""The operations simulation, against the paper whose failure modes it bundles."""

import warnings
from collections.abc import Iterator
from pathlib import Path

import realoptions as ro
from benchmarks.validation.figure import INPUTS, OWN, STAND_INS, Claim, Figure, Section
from realoptions.waves.readers import read_site
from tests.operations.helpers import paper_park, simulate


def sections(data: Path) -> list[Section]:
    return [
        Section(
            "Operations",
            """From Teillant, Costello, Weber and Ringwood, *Productivity and economic assessment of wave
            energy projects through operational simulations*: 100 units for 20 years. Its wave record, power
            matrix and prices are not published, so its availability and money cannot be reproduced. Our
            counts are means of eight runs in calm seas. Its Table 3 stands beside `fleet-100`, which has
            stand-ins for all that is not published, to show how far apart the two are. Nothing was
            fitted.""",
            [*_figures(data), *_money()],
        )
    ]


def _figures(data: Path) -> Iterator[Figure]:
    park = paper_park()
    runs = simulate(park, runs=8)
    yield Figure(INPUTS, "Services and refits", "1,900; 100", runs.done[:, [-1, -2]].mean(axis=0))
    rate = sum(mode.rate_per_year for mode in park.failure_modes)
    yield Figure(OWN, "Failures per unit and year, the sum of Table 1", "0.64865", rate)
    mean = rate * park.units * park.life_years
    reason = f"Chance. Its rates give {mean:,.0f}, and one run has a standard deviation of {mean**0.5:.0f}."
    yield Figure(INPUTS, "Failures", "1,317", runs.due[:, 2:-2].sum(axis=1).mean(), reason)
    site = read_site(data / "waves" / "multiparm.csv")
    calm = [100 * (1 - site.storm_share(limit_m)) for limit_m in (1.5, 2)]
    yield Figure(OWN, "Hours of the leap-year hindcast at or under 1.5 and 2 m, %", "14.2; 39.9", calm)


def _money() -> Iterator[Figure | Claim]:
    """Five certificates at 50 and the retail price come to its 290, so the tariff stands for both."""
    reason = "The stand-ins: another device, site and prices, and one workboat that M4's weather holds up."
    for scheme, tariff, npv, irr, lcoe in [
        ("the tariff", 220, "-33.1", 8.2, "213"),
        ("certificates", 290, "24.9", 11.3, "215"),
    ]:
        with warnings.catch_warnings(action="ignore", category=ro.InputWarning):  # of the services missed
            park = ro.cashflow(ro.load("fleet-100", {"tariff": tariff}), "build")
        name = f"Table 3, with {scheme} at {tariff} EUR/MWh"
        yield Figure(
            STAND_INS, f"{name}: NPV, millions", npv, park.npv / 1e6, reason if tariff == 220 else "As above."
        )
        ours = "none" if park.irr is None else f"{100 * park.irr:.1f}"
        yield Claim(STAND_INS, "Its IRR, %", f"{irr}", ours, ours == f"{irr}", "As above.")
        yield Figure(STAND_INS, "Its LCoE, EUR/MWh", lcoe, park.lcoe, "As above.")
