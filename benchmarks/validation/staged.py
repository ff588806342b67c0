"""The Penguin build-out and its single parks, against the thesis they come from."""

from collections.abc import Iterator
from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd

import realoptions as ro
from benchmarks.validation.figure import INPUTS, PLANS, RESULT, Figure, Section, edited
from tests.plans.published import APPENDIX_3, published_graph, thesis_strategy

_TABLE_23 = """
format: 1
discount_rate: 8%
inflation: 2%
parameters: {size: 1, mwh: 1, pre: 0, converter: 0, sub: 0, upkeep: 0}
farm:
  life_years: 20
  energy: {gross_mwh_per_unit: mwh}
  capex:
    converters: (pre + 1.03 * converter) * mw
    moorings: (10% * converter + 35226) * mw
    connection: 939000 + 1000 * (173 if mw <= 20 else 228) + 17300 * (mw - 1) + sub + 20000 * mw
  opex: {all: upkeep * mw}
  events: {moorings: {every: 7, cost: 80% * capex.moorings}, removal: {at: end, cost: 1% * capex.total}}
  revenue: {tariff: 350}
  indexation: {events: yearly}
  discounting: {rate: {up_to_mw: {20: 8%}, above: 6%}}
stages: [{name: park, build: {2015: size}}]
"""
_COSTS = {  # of Table 23. Upkeep is 4, 7 and 10% of the estimated initial cost
    "lowest": {"pre": 0.5e6, "converter": 2.5e6, "sub": 47e3, "upkeep": 0.04 * 5_579_726},
    "estimated": {"pre": 1.25e6, "converter": 2.75e6, "sub": 55e3, "upkeep": 0.07 * 5_579_726},
    "highest": {"pre": 2e6, "converter": 3e6, "sub": 59e3, "upkeep": 0.10 * 5_579_726},
}
_SIZES, _YIELDS = (1, 20, 100), {"97": 1138.7, "97.5": 1445.3, "98": 1762.5}  # by maximum availability
_TABLE_26 = {
    ("lowest", "97"): "-2,979,537; -1,878,029; -1,584,019",
    ("lowest", "97.5"): "-1,926,983; -825,475; -354,386",
    ("lowest", "98"): "-835,941; 265,567; 920,209",
    ("estimated", "97"): "-5,684,226; -4,577,476; -4,565,506",
    ("estimated", "97.5"): "-4,630,641; -3,524,921; -3,335,873",
    ("estimated", "98"): "-3,544,638; -2,431,706; -2,057,749",
    ("highest", "97"): "-8,384,906; -7,271,973; -7,539,814",
    ("highest", "97.5"): "-7,332,351; -6,219,419; -6,310,181",
    ("highest", "98"): "-6,241,310; -5,128,377; -5,035,586",
}
_TABLE_33 = {  # its best path, its second best and its worst
    "build > optimistic > fast > build > fast > high > build > fast": ("100.26", "123.9", "8.47"),
    "build > optimistic > fast > build > fast > high > build > slow": ("51.70", "130.9", "7.26"),
    "build > pessimistic > slow > build > slow > low > build > slow": ("-763.29", "231.2", ""),
}
_RATES = ("7%", "6%", "5%", "4%")
_TABLE_36 = {
    "Belmullet": ("penguin-belmullet", "-37.11; -32.26; -25.57; -16.12", "142.67; 130.15; 119.00; 109.99"),
    "M4": ("penguin-m4", "-53.66; -51.68; -49.42; -45.15", "181.65; 164.75; 149.85; 136.75"),
}
_SPREADSHEET = PLANS / "penguin-spreadsheet.yaml"


def sections(data: Path) -> list[Section]:
    table = data / "published" / "penguin_phase_npv.csv"
    return [
        Section(
            "Staged investment",
            """A master's thesis on the Wello Penguin values a build-out in three phases (its section 5.3),
            in EUR. It does not state its probabilities or timing. These conventions recover its figures:
            all chances are even; flows are discounted to 2016, at 8% for the first two phases and 6% for
            the third; the third tariff is inflated once, by 11 years at 2%; and learning is measured from 4
            MW. These rows start from its inputs, in `penguin-belmullet` and `penguin-m4`. Its strategy builds
            phase 2 only after optimistic costs and fast learning, and phase 3 wherever that pays.""",
            _from_inputs(table),
        ),
        Section(
            "Where the thesis's figures come from",
            """The first rows roll back the thesis's own phase NPVs, from its Appendix 4. The rest follow the
            rules that those NPVs imply, in `benchmarks/validation/plans/penguin-spreadsheet.yaml`: opex is
            inflated by one more year; events neither learn nor inflate, and are all but absent from phases 2
            and 3; and the learning curve restarts when its rate changes. They explain most of the gaps
            above. A constant of 0.2 to 3 million in each phase is not traced.""",
            [*_rollback(table), *_by_the_spreadsheet()],
        ),
        Section(
            "One Penguin park",
            """From the same thesis. Table 26 covers 27 cases: three sizes, three cost scenarios (Table 23)
            and three yields. Its NPVs are per MW. They imply three rules that the text does not state:
            events are not inflated; the mooring change costs 80% of the hardware *less* the installation,
            apparently a slip of sign; and the array cable costs 100 × (MW − 1) per MW.
            `benchmarks/validation/plans/penguin-table-26.yaml` follows them. At the lowest and highest
            costs, the thesis also rounds its yield of 1,445.3 MWh to 1,445.""",
            [*_single_parks(), *_table_26()],
        ),
    ]


def _rollback(table: Path) -> Iterator[Figure]:
    def as_the_thesis(graph) -> float:
        return ro.value(ro.load(graph, strategy=thesis_strategy(graph))).value

    belmullet, m4 = published_graph(table, "belmullet"), published_graph(table, "m4")
    yield Figure(RESULT, "Belmullet, the thesis's strategy", "-32,262,621", as_the_thesis(belmullet))
    yield Figure(
        RESULT,
        "Belmullet, started and then decided optimally",
        "-32,262,621",
        ro.value(belmullet).options["build"],
        "Its strategy is not the best. Stopping after phase 1 is better, and never starting, at 0, is best.",
    )
    yield Figure(
        RESULT, "M4, the thesis's strategy", "-51,683,139", as_the_thesis(m4), "Rounding of the phase NPVs."
    )
    copied = ("build", "pessimistic", "fast")
    rows = pd.read_csv(table).query("site == 'm4' and cost == 'pessimistic' and learning_1 == 'fast'")
    m4.edges[copied[:-1], copied]["payoff"] = float(rows["npv_1"].median())
    yield Figure(
        RESULT,
        "M4, corrected",
        "-51,683,139",
        as_the_thesis(m4),
        "It copies a Belmullet cell into path 17, and uses that for the whole pessimistic, fast branch.",
    )


def _from_inputs(table: Path) -> Iterator[Figure]:
    why = "Its spreadsheet leaves out most events and restarts the learning curve: see the next section."
    headline = ro.value(ro.load("penguin-belmullet", strategy="thesis")).value
    yield Figure(INPUTS, "The headline: Belmullet under its strategy", "-32,262,621", headline, why)
    started = ro.value("penguin-belmullet").options["build"]
    reason = "Against the optimal rollback of its phase NPVs. Phase 1 costs a little less here."
    yield Figure(RESULT, "Belmullet, started and then decided optimally", "-27,183,417", started, reason)
    for name, printed, ours in _table_33("penguin-belmullet"):
        reason = "Not traced." if "LCoE" in name else "As for the headline. Phase 3 costs more here."
        yield Figure(INPUTS, name, printed, ours, reason)
    for site, (model, *printed) in _TABLE_36.items():
        for figures, (name, ours) in zip(printed, _table_36(model), strict=True):
            slip = " At M4 it also copies a cell from Belmullet." if site == "M4" else ""
            yield Figure(INPUTS, f"Table 36, {site}, {name}", figures, ours, f"As for the headline.{slip}")
    theirs, ours = max(_present_costs(table), key=lambda pair: abs(pair[1] / pair[0] - 1))
    yield Figure(
        RESULT,
        "Present cost of a phase, millions: the furthest apart of 28",
        f"{theirs / 1e6:,.1f}",
        ours / 1e6,
        "Ours are within 2% in phases 1 and 2, and up to 5% higher in phase 3. Its slow, fast, slow paths "
        "also have a tariff slope of their own, and one all-slow path differs from its siblings in phases "
        "that cannot depend on the last.",
    )


def _by_the_spreadsheet() -> Iterator[Figure]:
    reason = "The part that is not traced."
    name, printed, ours = next(_table_33(_SPREADSHEET))
    yield Figure(RESULT, name, printed, ours, reason)
    for figures, (name, ours) in zip(_TABLE_36["Belmullet"][1:], _table_36(_SPREADSHEET), strict=True):
        yield Figure(RESULT, f"Table 36, Belmullet, {name}", figures, ours, reason)


def _table_33(model: str | Path) -> Iterator[tuple[str, str, list[float]]]:
    paths = ro.outcomes(model).set_index("path").loc[list(_TABLE_33)]
    npv, lcoe, irr = ("; ".join(filter(None, column)) for column in zip(*_TABLE_33.values(), strict=True))
    yield "Table 33, NPV of the best, second and worst path, millions", npv, paths["npv"] / 1e6
    yield "Table 33, their LCoE", lcoe, paths["lcoe"]
    yield "Table 33, IRR of the first two, %", irr, 100 * paths["irr"][:2]


def _table_36(model: str | Path) -> Iterator[tuple[str, list[float]]]:
    models = [ro.load(model, {"late_rate": rate}) for rate in _RATES]
    values = [ro.value(x.following("thesis")).value / 1e6 for x in models]
    yield "its strategy with phase 3 at 7, 6, 5 and 4%, millions", values
    yield "break-even tariff at those rates", [ro.breakeven(x, "tariff_high").value for x in models]


def _present_costs(table: Path) -> list[tuple[float, float]]:
    """The thesis gives NPVs, so its costs are taken as our revenue less its NPV, in the high market."""
    paths = ro.outcomes("penguin-belmullet").set_index("path")
    free = edited("penguin-belmullet", "tariff: tariff\n", "tariff: 0 * tariff\n")
    costs = -ro.outcomes(free).set_index("path").filter(like="npv:")
    pairs = {}
    for row in pd.read_csv(table).query("site == 'belmullet' and market == 'high'").itertuples():
        learning = row.learning_1, row.learning_2, row.learning_3
        path = "build > {} > {} > build > {} > high > build > {}".format(row.cost, *learning)
        for phase, (stage, npv) in enumerate(zip(costs, (row.npv_1, row.npv_2, row.npv_3), strict=True), 1):
            cost = costs.loc[path, stage]
            pairs.setdefault((row.cost, *learning[:phase]), (cost + paths.loc[path, stage] - npv, cost))
    return list(pairs.values())


def _single_parks() -> Iterator[Figure]:
    park = ro.cashflow(ro.parse(APPENDIX_3))
    yield Figure(
        RESULT,
        "Appendix 3, NPV",
        "-2,042,884",
        park.npv,
        "It prints 2,324.6 MWh, but its revenue uses 1,754.4.",
    )
    yield Figure(RESULT, "Appendix 3, LCoE", "443.4", park.lcoe)


def _table_26() -> Iterator[Figure]:
    def cases(model: ro.Model, rounds_yield: bool) -> dict:
        def energy(costs: str, mwh: float) -> float:
            return 1445 if rounds_yield and mwh == 1445.3 and costs != "estimated" else mwh

        return {
            (costs, availability): [
                ro.cashflow(
                    ro.load(model, {"size": size, "mwh": energy(costs, mwh), **_COSTS[costs]}), "build"
                )
                for size in _SIZES
            ]
            for costs, (availability, mwh) in product(_COSTS, _YIELDS.items())
        }

    def per_mw(parks: list) -> list[float]:
        return [park.npv / size for park, size in zip(parks, _SIZES, strict=True)]

    stated, implied = cases(ro.parse(_TABLE_23), False), cases(ro.load(PLANS / "penguin-table-26.yaml"), True)
    best, reason = ("lowest", "98"), "The three rules above."
    name = "Table 26 as its text states it"
    yield Figure(
        INPUTS,
        f"{name}: NPV in the best case, at 1, 20 and 100 MW",
        _TABLE_26[best],
        per_mw(stated[best]),
        reason,
    )
    yield Figure(
        INPUTS,
        f"{name}: mean LCoE",
        "626.7",
        np.mean([x.lcoe for row in stated.values() for x in row]),
        reason,
    )
    for (costs, availability), printed in _TABLE_26.items():
        name = f"By its own rules: NPV at {costs} costs and {availability}% availability"
        yield Figure(
            RESULT,
            name,
            printed,
            per_mw(implied[costs, availability]),
            "Not traced." if costs == "estimated" else "",
        )
    mean = np.mean([x.lcoe for row in implied.values() for x in row])
    yield Figure(RESULT, "By its own rules: mean LCoE", "626.7", mean, "The estimated costs, above.")
    irr = [100 * x.irr for x in implied[best]]
    yield Figure(RESULT, "By its own rules: IRR in the best case, %", "5.39; 9.03; 9.19", irr)
