"""Sites from DataFrames, and records that have heights and no periods."""

import json
import shutil

import pandas as pd
import pytest
import yaml

import realoptions as ro
from realoptions.errors import InputError
from tests.waves.helpers import DATA, M4, ONE_METRE_PLAN, one_metre_mwh, plan_at, said, save, steady_mwh

DAYS = pd.date_range("2021-01-01", "2021-12-31")
SEA = pd.DataFrame({"Hs": [1.0 if day.month == 7 else 3.0 for day in DAYS], "Te": 8.0}, DAYS)
SEA_MWH = (31 * steady_mwh(1, 8) + 334 * steady_mwh(3, 8)) / 365


@pytest.mark.parametrize(
    "frame",
    [
        SEA,
        SEA.tz_localize("UTC").tz_convert("Europe/Oslo"),
        SEA.to_period("D"),
        SEA.rename_axis("time").reset_index(),
        SEA.assign(station="A").rename_axis("time").set_index("station", append=True),
        SEA.astype("Float32").iloc[::-1],
        SEA.value_counts().mul(24).rename("hours").reset_index(),
    ],
)
def test_a_frame_is_a_site(frame):
    assert one_metre_mwh(frame) == pytest.approx(SEA_MWH)


def test_a_scatter_table_as_a_frame():
    assert one_metre_mwh(pd.read_csv(M4, index_col=0)) == pytest.approx(one_metre_mwh(M4))


def test_a_fault_in_a_frame_names_its_row():
    frame = SEA.copy()
    frame.iloc[40, 0] = 45
    with pytest.warns(UserWarning, match="DataFrame, row 40: a height over 30 m"):
        ro.read_site(frame)


@pytest.mark.parametrize("site", [SEA, {"file": SEA.rename(columns={"Te": "T"}), "period": "te"}])
def test_a_frame_in_a_plan(site):
    plan = yaml.safe_load(ONE_METRE_PLAN)
    plan["farm"]["energy"]["site"] = site
    assert ro.value(plan).value == pytest.approx(SEA_MWH)


def open_months(result):
    return [month["month"] for month in json.loads(result.stdout)["months"] if month["accessibility"] > 0.9]


@pytest.fixture
def heights(tmp_path):
    return save(tmp_path, SEA[["Hs"]].to_csv(index_label="time"), name="heights.csv")


def test_windows_need_no_periods(run, tmp_path, heights):
    shutil.copytree(DATA, tmp_path / "data")
    fleet = (
        (DATA.parent / "fleet-100.yaml").read_text("utf-8").replace("data/m4_2007_hours.csv", heights.name)
    )
    fleet = save(tmp_path, fleet, name="fleet.yaml")
    for source in (heights, plan_at(tmp_path, heights.name), fleet):
        assert open_months(run("simulate", source, "--windows", 1.5, "--json")) == [7]
    assert open_months(run("simulate", fleet, "--json", "--windows")) == [7]
    assert "no column of wave period" in said(run("simulate", fleet, ok=False))


def test_energy_needs_periods(run, tmp_path, heights):
    for command in ("check", "value"):
        assert "heights.csv, line 1: no column of wave period" in said(
            run(command, plan_at(tmp_path, heights.name), ok=False)
        )
    with pytest.raises(InputError, match="heights alone"):
        one_metre_mwh(ro.read_site(heights, heights_only=True))


def test_the_storm_share_needs_no_periods(heights):
    plan = yaml.safe_load(ONE_METRE_PLAN)
    plan["farm"]["energy"] = {"site": str(heights), "gross_mwh_per_unit": 1000, "availability": {"max": 0.98}}
    assert ro.value(plan).value == pytest.approx(1000 * (31 / 365) ** 0.32)


def test_site_flags_are_for_a_sites_file(run, heights):
    assert "In a plan, write it beside" in said(run("simulate", "fleet-100", "--site-station", "A", ok=False))
    assert "--runs is for a plan" in said(run("simulate", heights, "--windows", 1, "--runs", 2, ok=False))
    assert "give wave limits" in said(run("simulate", heights, ok=False))
