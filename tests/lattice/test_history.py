"""A lattice keeps no history, but capex is what was paid when building."""

import itertools
import math
from pathlib import Path

import pytest

import realoptions as ro
from tests.lattice.helpers import lattice, worth

FARM = {
    "life_years": 2,
    "energy": {"gross_mwh_per_unit": 1},
    "capex": {"all": "price"},
    "revenue": {"market_price": "0.8 * price"},
    "tax": {"rate": 0.5, "losses": "used_at_once"},
}


def on_farm(farm=FARM, **options):
    moves = {"volatility": None, "up": 1.5, "down": 0.5, "payout": 0.2}
    return lattice({"base_year": 2030, "farm": farm}, **moves, options=options)


def test_depreciation_is_of_the_capex_that_was_paid():
    """-100 now, then 200 less half of (200 - 100)."""
    assert ro.value(Path(__file__).parent / "cases" / "lattice-depreciation.yaml").value == pytest.approx(50)


def test_a_park_built_later_matches_a_walk_along_every_path():
    up = 1.05 / 1.2 - 0.5
    expected = 0.0
    for moves in itertools.product([1.5, 0.5], repeat=3):
        built, *running = (100 * math.prod(moves[:year]) for year in (1, 2, 3))
        cash = [-built, *(0.8 * price - 0.5 * (0.8 * price - built / 2) for price in running)]
        chance = math.prod(up if move > 1 else 1 - up for move in moves)
        expected += chance * sum(x / 1.05**year for year, x in enumerate(cash, 1))
    assert expected > 0  # and in proportion to the price, so the park is built at both nodes
    assert worth(on_farm(build={"kind": "invest", "mw": 1, "at": 2031})) == pytest.approx(expected)


def test_leaving_early_is_called_an_estimate():
    with pytest.warns(ro.InputWarning, match="leaving early saves .* is estimated"):
        ro.value(on_farm(build={"kind": "invest", "mw": 1, "at": 2031}, close={"kind": "abandon"}))


def test_a_tariff_that_reads_the_price_is_said_to_float():
    with pytest.warns(ro.InputWarning, match="not locked in"):
        on_farm({**FARM, "revenue": {"tariff": "price"}}, build={"kind": "invest", "mw": 1})
