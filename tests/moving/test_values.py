"""Sampled values against fine grids, published intervals and closed forms."""

import numpy as np
import pytest
from pytest import approx
from scipy.stats import norm

import realoptions as ro
from benchmarks.calls import max_call
from realoptions.scenarios.shocks import Shocks
from tests.moving.helpers import PERMIT, call, permit, plan

PHASED = ro.bundled()["phased-merchant"].read_text(encoding="utf-8")
COMPOUND = plan(
    {"asset": {"expected": "100 * exp(2% * year)", "volatility": "sqrt(0.1)"}},
    [
        {"name": "one", "cash": {1: -5}},
        {"name": "two", "cash": {2: -15}},
        {"name": "last", "cash": {4: "asset - 90"}},
    ],
    "exp(5%) - 1",
)
# By dynamic programming on a fine grid, apart from the three-asset calls, which are published.
EXACT = {
    "permit": (lambda: permit(), -4_996_542),
    "permit with no reversion": (lambda: permit({"pull": 0}), 26_551_000),
    "phased": (lambda: "phased-merchant", 74_204_000),
    "phased, never closing": (lambda: ro.parse(PHASED.replace("may_close: true", "")), 71_124_000),
    "mothball": (lambda: "mothball", 342.483),
    "mothballed": (lambda: ro.load("mothball", {"running": 0}), 317.898),
    "two from 90": (lambda: max_call([90] * 2), 8.0728),
    "two from 100": (lambda: max_call([100] * 2), 13.9019),
    "two from 110": (lambda: max_call([110] * 2), 21.3438),
    "three from 90": (lambda: max_call([90] * 3), 11.280),
    "three from 100": (lambda: max_call([100] * 3), 18.690),
    "three from 110": (lambda: max_call([110] * 3), 27.567),
    "two correlated": (lambda: max_call([100, 90], [0.1, 0.05], [0.2, 0.3], 0.5), 16.8385),
    "compound": (lambda: COMPOUND, 14.34529),
    "Geske": (lambda: COMPOUND | {"stages": COMPOUND["stages"][1:]}, 18.42008),
}


def started(source, **options):
    """The value of going ahead, and its standard error."""
    solved = ro.load(source, **options).solved
    return solved.options["build"] if solved.says_stop else solved.value, solved.error_of_starting


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("name", EXACT)
def test_within_half_a_percent_and_never_above_by_more_than_the_error_allows(name, seed):
    source, exact = EXACT[name]
    value, error = started(source(), seed=seed)
    assert value == approx(exact, rel=0.005)
    assert value < exact + 4 * error + 5e-5 * abs(exact)  # the reference is rounded


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize(
    ("start", "low", "high"), [(90, 16.602, 16.655), (100, 26.109, 26.292), (110, 36.704, 36.832)]
)
def test_five_assets_fall_in_andersen_and_broadies_intervals(start, low, high, seed):
    assert 0.995 * low < started(max_call([start] * 5), seed=seed)[0] < 1.005 * high


@pytest.mark.parametrize("name", ["permit with no reversion", "mothball", "two from 100"])
def test_the_standard_error_matches_the_spread_over_seeds(name):
    model = ro.load(EXACT[name][0]())
    values, errors = np.transpose([started(model, seed=seed) for seed in range(20)])
    assert 0.6 < values.std(ddof=1) / errors.mean() < 1.6  # 20 values give their spread to about 16%


def test_the_same_seed_gives_the_same_result():
    first, again, other = (
        ro.value(permit({"pull": 0}, seed=seed, scenarios=2048)).value for seed in (3, 3, 4)
    )
    assert first == again != other


def test_with_no_volatility_the_plan_is_exact_and_with_almost_none_it_agrees():
    exact = ro.value(ro.load("wave-developer", {"sigma": 0}))
    assert exact.standard_error == 0
    assert exact.precision is None
    assert ro.value(ro.load("wave-developer", {"sigma": 1e-6}, scenarios=1024)).value == approx(
        exact.value, rel=1e-6
    )


def test_a_price_that_is_locked_in_gives_margrabes_exchange_option():
    forecasts = {"price": {"expected": 100, "volatility": 0.3}}
    stages = [
        {"name": "quote", "year": 2, "committed": True, "set": {"agreed": "price"}},
        {"name": "buy", "cash": {5: "price - agreed"}},
    ]
    assert started(plan(forecasts, stages))[0] == approx(call(100, 100, 0.3 * 3**0.5), rel=0.005)


def test_a_strategys_rule_can_read_a_forecast():
    model = ro.load(
        plan({"price": {"expected": 100, "volatility": 0.3}}, [{"name": "buy", "cash": {1: "price - 100"}}])
    )
    above = norm.cdf(np.log(100 / 130) / 0.3 - 0.15)
    cautious = model.following({"buy": "build if price > 130 else stop"})
    assert ro.value(cautious).value == approx(call(100, 130, 0.3) + 30 * above, rel=0.005)


def test_waiting_to_build_agrees_with_the_lattice():
    """`when-to-build`, with a decision each year, no inflation and no closing, at the risk-free rate."""
    farm = {
        "life_years": 20,
        "energy": {"gross_mwh_per_unit": 3300, "availability": 0.92},
        "capex": {"all": "3.89e6 * mw + 5e6"},
        "opex": {"upkeep": "3% * capex.total"},
        "revenue": {"tariff": 200, "tariff_years": 8, "market_price": "price"},
    }
    lattice = {"years": 10, "steps_per_year": 100, "risk_free": 0.03, "volatility": 0.2, "price": 90}
    lattice |= {
        "payout": "1.06 / 1.02 - 1",
        "options": {"build": {"kind": "invest", "mw": 20, "at": list(range(2027, 2038))}},
    }
    shared = {"format": 1, "base_year": 2027, "farm": farm}
    options = {"build": {"build": {"year": 20}, "final": True}, "wait": {}}
    forecast = {"expected": "90 * (1.03 * 1.02 / 1.06) ** (year - 2027)", "volatility": 0.2}
    stage = {"name": "lease", "year": 2027, "repeat": {"until": 2037}, "options": options}
    sampled = ro.value(shared | {"discount_rate": 0.03, "forecasts": {"price": forecast}, "stages": [stage]})
    assert sampled.value == approx(ro.value(shared | {"lattice": lattice}).value, rel=0.005)
    assert sampled.decision == "wait"


@pytest.mark.parametrize("geared", [False, True])
def test_prices_after_a_decision_change_neither_it_nor_the_loan(monkeypatch, geared):
    debt = "  debt: {rate: 6%, years: 12, dscr: 1.6}\n" if geared else ""
    text = PERMIT.replace("stages:", f"{debt}stages:")

    def choices_and_loans():
        model = permit({"pull": 0.05}, text, scenarios=2048)
        block = model.first_block
        taken = next(x for x in block.expansion.commitments if x.option.build)
        flow = model.plan.ledger.cash_flows(taken.option, taken.scope, None)[0]
        loans = flow.park.loan.amount[0, block.valued] if geared else np.zeros(1)
        return model.first_policy.chosen[:, block.valued], loans, taken.npv[0, block.valued]

    before, real = choices_and_loans(), Shocks.in_year

    def other_future(shocks, index):
        """Years after 2031 turn out otherwise in the scenarios that are valued."""
        numbers = real(shocks, index)
        numbers[:, shocks.batches[0].size :] *= -2 if index >= 4 else 1
        return numbers

    monkeypatch.setattr(Shocks, "in_year", other_future)
    after = choices_and_loans()
    assert (after[0] == before[0]).all()
    assert after[1] == approx(before[1], rel=1e-12)
    assert np.ptp(before[1]) > 0 or not geared
    assert np.abs(after[2] - before[2]).mean() > 1e7


@pytest.mark.parametrize("locked", [False, True])
def test_a_yearly_chance_to_abandon_is_worth_what_closing_is(locked):
    """The two are solved by different code: one in the rollback, and one inside the park."""
    farm = {
        "life_years": 12,
        "energy": {"gross_mwh_per_unit": 1000},
        "capex": {"plant": 50_000},
        "opex": {"upkeep": "900 * agreed" if locked else 90_000},
        "events": {"removal": {"at": "end", "cost": 20_000}},
        "revenue": {"market_price": "power"},
        "tax": {"rate": 0.25},
    }
    forecasts = {"power": {"expected": 100, "volatility": 0.3, "reversion": 0.05}}
    park = {"name": "park", "committed": True, "set": {"agreed": "power"} if locked else {}, "build": {2: 1}}
    options = {"run": {}, "leave": {"abandon": "year", "final": True}}
    review = {"name": "review", "year": 3, "repeat": {"until": 13}, "committed": True, "options": options}
    closing, error = started(plan(forecasts, [park], "6%", farm=farm | {"may_close": True}))
    leaving, other_error = started(plan(forecasts, [park, review], "6%", farm=farm))
    assert error < 0.005 * closing
    assert leaving == approx(closing, abs=3 * np.hypot(error, other_error))
    assert closing > 1.5 * abs(started(plan(forecasts, [park], "6%", farm=farm))[0])
