"""What is printed and drawn for a park that sells under contract, and then at a moving price."""

import pytest

import realoptions as ro
from realoptions.views.results import chart
from realoptions.views.triggers import trigger_tables


def contract_then_market(**farm):
    plan = {
        "format": 1,
        "base_year": 2030,
        "discount_rate": "8%",
        "forecasts": {"power": {"expected": 60, "volatility": "25%"}},
        "farm": {
            "life_years": 10,
            "energy": {"gross_mwh_per_unit": 3000},
            "opex": {"upkeep": "170000 * mw"},
            "revenue": {"tariff": 200, "tariff_years": 6, "market_price": "power"},
            **farm,
        },
        "stages": [{"name": "park", "build": {2030: 20}}],
    }
    return ro.value(ro.load(plan, scenarios=2048))


@pytest.fixture(scope="module")
def closing():
    return contract_then_market(may_close=True)


def test_the_years_of_a_contract_share_one_row_of_the_table(closing):
    (table,) = trigger_tables(closing.triggers)
    assert table.rows[0][1] == "run on"
    assert [row[0] for row in table.rows[1:]] == ["2036", "2037", "2038", "2039"]


def test_flexibility_is_said_to_leave_out_the_right_to_close(closing):
    note = "each park is free to close"
    assert note in " ".join(str(closing).split())
    assert note not in " ".join(str(contract_then_market()).split())


def test_the_chart_has_no_panel_for_mw_that_never_change(closing):
    titles = [axes.get_title("left") for axes in chart(closing).axes]
    assert titles == ["When to act, by power", "Cumulative cash"]
