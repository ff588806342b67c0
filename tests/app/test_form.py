"""The file that the form writes: its value, against sums done here, and the way back to the form."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

import realoptions as ro
from realoptions.app.form.plan import FormPlan
from realoptions.app.form.reader import read_form
from realoptions.app.form.writer import write_form
from tests.report.helpers import HOSTILE

PARK = {
    "name": "One park",
    "base_year": "2030",
    "rate": "10",
    "life_years": "3",
    "unit_mw": "0.5",
    "gross_mwh": "1000",
    "availability": "90",
    "capex": [{"name": "plant", "amount": "100 000", "basis": "unit"}],
    "opex": [],
    "stages": [{"name": "park", "year": "2030", "mw": "2", "tariff": "200"}],
}
CAPEX, MWH = 400_000, 3600  # of four converters
CURVE = {"market": "curve", "prices": [{"year": "2031", "price": "90"}, {"year": "2033", "price": "50"}]}
LOAN_PAYMENT = 200_000 * 0.05 / (1 - 1.05**-2)


def npv(*flows):
    return sum(flow / 1.1**year for year, flow in enumerate(flows))


def opex(amount, basis):
    return {"opex": [{"name": "upkeep", "amount": amount, "basis": basis}]}


def with_chance(changes, known="reveals", names=("luck", "good", "bad")):
    outcomes = [{"name": names[1], "p": "25", "value": "100"}, {"name": names[2], "value": "50"}]
    chance = {"name": names[0], "known": known, "changes": changes, "outcomes": outcomes}
    return {"stages": [PARK["stages"][0] | {"chances": [chance]}]}


def written(fields):
    return write_form(FormPlan.model_validate(PARK | fields))


CASES = [
    ({}, npv(-CAPEX, *[200 * MWH] * 3)),
    (opex("5", "capex"), npv(-CAPEX, *[200 * MWH - 20_000] * 3)),
    (opex("7", "mwh"), npv(-CAPEX, *[193 * MWH] * 3)),
    (opex("1000", "mw"), npv(-CAPEX, *[200 * MWH - 2000] * 3)),
    ({"decommissioning": "500"}, npv(-CAPEX, 200 * MWH, 200 * MWH, 200 * MWH - 1000)),
    ({"grant": "25"}, npv(-300_000, *[200 * MWH] * 3)),
    ({"tax": "20"}, npv(-CAPEX, *[0.8 * 200 * MWH + 0.2 * CAPEX / 3] * 3)),
    ({"inflation": "10"}, 3 * 200 * MWH - CAPEX),
    ({"inflation": "10", "tariff_indexation": "none"}, npv(-CAPEX, *[200 * MWH] * 3)),
    ({"income": "market", "market_price": "60"}, npv(-CAPEX, *[60 * MWH] * 3)),
    ({"income": "market", **CURVE}, npv(-CAPEX, 90 * MWH, 70 * MWH, 50 * MWH)),
    ({"income": "both", "tariff_years": "1", **CURVE}, npv(-CAPEX, 200 * MWH, 70 * MWH, 50 * MWH)),
    (
        {"gearing": "50", "loan_rate": "5", "loan_years": "2"},
        npv(-200_000, *[200 * MWH - LOAN_PAYMENT] * 2, 200 * MWH),
    ),
    (with_chance("yield"), npv(-CAPEX, *[0.625 * 200 * MWH] * 3)),
    (with_chance("capex"), npv(-0.625 * CAPEX, *[200 * MWH] * 3)),
    (with_chance("tariff"), npv(-CAPEX, *[62.5 * MWH] * 3)),
    (
        {"income": "market", "market_price": "60", **with_chance("price", "observes")},
        0.25 * npv(-CAPEX, *[60 * MWH] * 3),  # at half the price, it is best to stop
    ),
]


@pytest.mark.parametrize(("fields", "wanted"), CASES)
def test_the_value_is_that_of_the_fields_and_the_form_reopens(fields, wanted):
    text = written(fields).text
    assert ro.value(ro.parse(text)).value == pytest.approx(wanted, rel=1e-12)
    assert write_form(read_form(text)).text == text


@pytest.mark.parametrize(
    ("field", "typed"),
    [("gross_mwh", x) for x in ("1,000", "1,5", "1.000,5", "3 GWh", "-1", "1e", "nan", "5%", "1 + 1")]
    + [("rate", "0.08"), ("base_year", "30"), ("base_year", "2030.5")],
)
def test_a_number_that_could_be_misread_is_refused(field, typed):
    found = written({field: typed})
    assert (found.text, list(found.wrong)) == ("", [field])


@given(
    st.lists(
        st.sampled_from([*HOSTILE, "no", "null", "1e3", "a: b", "# c", "if"]),
        min_size=5,
        max_size=5,
        unique=True,
    )
)
def test_names_stay_as_typed(names):
    capex = [PARK["capex"][0] | {"name": names[3]}]
    model = ro.parse(written({"name": names[4], "capex": capex, **with_chance("capex.0", names=names)}).text)
    assert model.name == names[4]
    assert ro.cashflow(model).path[-1].endswith(f"={names[2]}")
    assert ro.value(model).value == pytest.approx(npv(-0.625 * CAPEX, *[200 * MWH] * 3))


@pytest.mark.parametrize("edit", ["# my note\n", "description: Mine\n"])
def test_the_form_does_not_open_a_file_from_which_it_would_drop_something(edit):
    assert read_form(written({}).text + edit) is None


def test_the_form_does_not_open_other_models():
    assert [name for name, path in ro.bundled().items() if read_form(path.read_text("utf-8"))] == []
