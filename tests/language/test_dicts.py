"""A dict in the shape of a model file is a model."""

import json
import pickle

import numpy as np
import pandas as pd
import pytest
from ruamel.yaml import YAML

import realoptions as ro
from realoptions.reports.content.inputs import inputs_of
from tests.report.helpers import HOSTILE

HOURS = 8760


def plan(expected, life_years=3):
    """One MW that makes 1,000 MWh a year from 2031, undiscounted and at no cost."""
    farm = {"life_years": life_years, "energy": {"gross_mwh_per_unit": 1000}, "capex": {"all": 0}}
    return {
        "format": 1,
        "discount_rate": 0,
        "forecasts": {"power": {"expected": expected}},
        "farm": farm | {"revenue": {"market_price": "power"}},
        "stages": [{"name": "park", "build": {2030: 1}}],
    }


@pytest.mark.parametrize("name", ["penguin-m4", "wildcatter", "option-to-wait", "two-sites", "hidden-pace"])
def test_a_file_read_into_a_dict_has_the_files_value_and_so_has_the_dicts_text(name):
    path = ro.bundled()[name]
    model = ro.parse(YAML(typ="safe").load(path), str(path))
    assert ro.value(model).value == ro.value(name).value == ro.value(ro.parse(model.text, str(path))).value


@pytest.mark.parametrize(
    "index",
    [
        [2031, 2032, 2033],
        [2031.0, 2032.0, 2033.0],
        ["2031", "2032", "2033"],
        pd.to_datetime(["2031-12-31", "2032-12-31", "2033-12-31"]),
        pd.period_range("2031", periods=3, freq="Y"),
    ],
)
def test_a_series_is_a_forecast_and_its_gaps_are_interpolated(index):
    assert ro.value(plan(pd.Series([90, np.nan, 50], index))).value == 1000 * (90 + 70 + 50)


def test_a_series_that_ends_long_before_the_park_warns():
    with pytest.warns(ro.InputWarning, match=r"model\['forecasts'\]\['power'\]: .* 2031 to 2040"):
        ro.value(plan(pd.Series(50, range(2031, 2041)), life_years=25))


@pytest.mark.parametrize(
    ("expected", "words"),
    [
        (pd.Series([1, 2], pd.to_datetime(["2031-01-01", "2031-02-01"])), "more than one value for 2031"),
        (pd.Series([1, 2]), "Index it by year"),
        (pd.Series([np.nan], [2031]), "cannot be empty"),
        ({2031: float("nan")}, r"\[2031\]: nan is not a finite number"),
        ({2031: 1, "2031": 2}, "duplicate key"),
        (pd.DataFrame({"p": [1]}, [2031]), "give one column as a Series"),
        (lambda year: 1, "Write a formula as text"),
        ("prise", "unknown variable 'prise'"),
    ],
)
def test_an_error_names_the_key(expected, words):
    with pytest.raises(ro.InputError, match=rf"^model\['forecasts'\]\['power'\]\['expected'\].*{words}"):
        ro.value(plan(expected))


def test_an_error_in_a_list_names_the_position():
    with pytest.raises(ro.InputError, match=r"^model\['stages'\]\[0\]\['biuld'\]: .*Did you mean 'build'"):
        ro.load(plan(1) | {"stages": [{"name": "park", "biuld": {2030: 1}}]})


def test_a_dict_that_holds_itself_is_refused():
    data = plan(1)
    data["farm"]["again"] = data
    with pytest.raises(ro.InputError, match="holds itself"):
        ro.load(data)


@pytest.mark.parametrize("name", [*HOSTILE, "null", "a: b", "# c", "- d", "e\u2028f", "two\nlines", "*g"])
def test_names_survive_in_the_text(name):
    model = ro.load(plan(np.float64(1)) | {"name": name})
    assert model.name == ro.parse(model.text).name == name


def test_a_report_is_written_and_its_hash_follows_the_dict(tmp_path):
    for suffix in ("html", "xlsx"):
        ro.report(plan(60), tmp_path / f"report.{suffix}")
    hashes = [inputs_of(ro.load(plan(price))).sha256 for price in (60, 60.0, 61)]
    assert hashes[0] == hashes[1] != hashes[2]
    assert hashes[0] in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_a_site_may_be_a_dataframe(tmp_path):
    def at(site):
        data = plan(1)
        device = {"capture_ratio": 0.2, "width_m": 10, "rated_kw": 1000, "power_coefficient": 0.5}
        data["farm"]["energy"] = {"site": site, "device": device}
        return ro.load(data)

    sea = pd.DataFrame({"Hs (m)": 2.0, "Te (s)": 8.0}, pd.date_range("2021-01-01", periods=2920, freq="3h"))
    model = at(sea)
    sea["Hs (m)"] = 1.0  # too late for the model above
    kw = 0.2 * 10 * 0.5 * 2**2 * 8
    assert ro.value(pickle.loads(pickle.dumps(model))).value == pytest.approx(3 * kw * HOURS / 1000)
    assert ro.value(at({"file": sea})).value == pytest.approx(3 * kw / 4 * HOURS / 1000)
    assert inputs_of(model).sha256 != inputs_of(at(sea)).sha256
    ro.report(model, tmp_path / "report.xlsx")


def test_loaded_json_of_silverdecisions_is_a_model(tmp_path):
    ro.convert("wildcatter", tmp_path / "tree.json")
    data = json.loads((tmp_path / "tree.json").read_text(encoding="utf-8"))
    assert ro.value(data).value == pytest.approx(ro.value("wildcatter").value)
