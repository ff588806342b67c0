"""Funding, measures other than NPV, and grids, against each path's own cash flow."""

import json

import numpy as np
import pytest
from pytest import approx

import realoptions as ro
from tests.plans.helpers import cash_plan

TWO_STAGES = """
  - name: study
    cash: {0: -10}
    reveals: {result: {good: {p: 30%, prize: 200}, bad: {p: rest, prize: 0}}}
  - name: plant
    cash: {1: -cost, 2: prize}
"""


def two_stages():
    return cash_plan(
        TWO_STAGES, "{cost: 50}", more="uncertainty: {cost: {distribution: uniform, low: 20, high: 100}}"
    )


def test_peak_funding_and_the_cash_that_each_stage_needs():
    [best] = ro.compare(two_stages(), strategies=["optimal"]).strategies
    assert (best.peak_funding_p50, best.peak_funding_p90) == (10, 60)
    assert [(x.stage, x.year, x.probability, x.if_needed, x.mean) for x in best.funding_by_stage] == [
        ("study", 0, approx(1), approx(10), approx(10)),
        ("plant", 1, approx(0.3), approx(50), approx(15)),
    ]


def test_a_tree_has_no_funding(run):
    assert (
        json.loads(run("compare", "wildcatter", "--json").stdout)["strategies"][0]["peak_funding_p50"] is None
    )


@pytest.fixture(params=["penguin-belmullet", "two-sites"])
def paths(request):
    """A plan that starts, and the probability and cash flow of each outcome of its policy."""
    model = ro.load(request.param, {"tariff_high": 150} if "penguin" in request.param else {})
    rows = ro.outcomes(model, policy_only=True).to_dict("records")
    routes = [
        [*x["path"].split(" > "), *filter(None, x.get("truth", "").replace(" is ", "=").split(" and "))]
        for x in rows
    ]
    return model, np.array([x["probability"] for x in rows]), [ro.cashflow(model, route) for route in routes]


def test_each_measure_is_averaged_as_the_manual_says(paths):
    model, chances, statements = paths
    name, value = next(iter(model.parameters.items()))
    found = ro.grid(model, {name: [value]}, measures=["lcoe", "irr", "peak_funding"]).table.iloc[0]
    assert found["peak_funding"] == approx(chances @ [x.peak_funding for x in statements])
    expected = 0 * statements[0].years.set_index("year")["net"]
    for chance, statement in zip(chances, statements, strict=True):
        expected = expected.add(chance * statement.years.set_index("year")["net"], fill_value=0)
    expected = expected.reindex(range(expected.index.min(), expected.index.max() + 1), fill_value=0)
    assert found["irr"] == approx(max(ro.irr_roots(expected.to_numpy())))
    costs = np.array([x.costs["present_value"].sum() for x in statements])
    energy = [cost / x.lcoe if x.lcoe else 0 for cost, x in zip(costs, statements, strict=True)]
    assert found["lcoe"] == approx(chances @ costs / (chances @ energy))


def test_a_sample_of_paths_stands_in_where_there_are_too_many(paths, monkeypatch):
    model, chances, statements = paths
    monkeypatch.setattr("realoptions.tree.walks.MOST_LISTED", 1)
    funding = model.solved.funding()
    assert not funding.peak.exact
    assert funding.peak.mean == approx(chances @ [x.peak_funding for x in statements], rel=0.03)
    assert sum(x.mean for x in funding.stages) == approx(funding.peak.mean)


def test_a_sweep_a_map_and_a_tornado_of_the_equity_irr_agree_with_cashflow():
    def direct(price, gearing=0.6):
        return ro.cashflow(ro.load("geared-park", {"price": price, "gearing": gearing})).equity_irr

    swept = ro.sweep("geared-park", "price", (240, 300), points=3, measure="equity_irr")
    assert swept.values == approx([direct(x) for x in (240, 270, 300)])
    mapped = ro.decision_map(
        "geared-park", "price", "gearing", (240, 300), (0.2, 0.5), points=2, measure="equity_irr"
    )
    assert mapped.values[1, 0] == approx(direct(240, 0.5))
    bar = ro.tornado("geared-park", by=0.1, measure="equity_irr").bars[0]
    assert (bar.parameter, bar.value_high) == ("price", approx(direct(275)))
    assert "equity IRR" in str(swept)
    assert ro.plot(mapped).axes


def test_monte_carlo_of_a_measure_gives_each_draws_own():
    found = ro.montecarlo(two_stages(), draws=200, measure="peak_funding")
    assert found.before.values == approx(10 + 0.3 * found.trials["cost"])
    assert "Draws that lose" not in str(found)


def test_a_tornado_of_the_gap_between_two_options():
    found = ro.tornado(two_stages(), by=0.2, gap=("stop", "build"))
    assert (found.value, *found.bars[0].ends) == approx((-35, -38, -32))
    assert "lead of stop over build" in str(found)


def test_a_grid_has_every_combination_and_can_pair_values(run):
    grid = ["sensitivity", "pelamis-50mw", "upkeep=1%,3%", "tariff=200,400,600", "insurance=0,2%"]
    assert len(run(*grid, "--csv").stdout.splitlines()) == 13
    found = json.loads(run(*grid, "--together", "upkeep,insurance", "--json").stdout)
    assert found["parameters"]["insurance"] == [0, 0, 0, 0.02, 0.02, 0.02]
    last = ro.load("pelamis-50mw", {"upkeep": 0.03, "tariff": 600, "insurance": 0.02})
    assert found["measures"]["npv"][-1] == approx(ro.value(last).value)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("wildcatter --measure irr", "needs a plan"),
        ("hidden-pace --measure lcoe", "needs a plan with a `farm`"),
        ("geared-park price=1,000", "commas part the values"),
        ("geared-park --gap build wait", "'wait' is not a first option"),
        ("geared-park price=1,2 gearing=0.1,0.2,0.3 --together price,gearing", "as many values"),
    ],
)
def test_what_cannot_be_measured_is_refused(run, arguments, cause):
    assert cause in run("sensitivity", *arguments.split(), ok=False).stderr


def test_one_grid_gives_the_thesiss_table_26():
    values = {"mwh": [1138.7, 1762.5], "costs": [1, 3], "size": [1, 20, 100]}
    table = ro.grid("penguin-one-park", values, measures=["npv", "lcoe", "irr"]).table
    printed = [-2_979_537, -1_878_029, -1_584_019, -8_384_906, -7_271_973, -7_539_814]
    printed += [-835_941, 265_567, 920_209, -6_241_310, -5_128_377, -5_035_586]
    assert (table["npv"] / table["size"]).tolist() == approx(printed, abs=1)
    assert table["lcoe"][6:9].tolist() == approx([398.3, 334.7, 304.5], abs=0.05)
    assert table["irr"][6:9].tolist() == approx([0.0539, 0.0903, 0.0919], abs=5e-5)
