"""Capture width, the spread between years, and sites and devices side by side."""

import json
import statistics

import numpy as np
import pandas as pd
import pytest

import realoptions as ro
from tests.waves.helpers import M4, ONE_METRE, PELAMIS, said, save, steady_mwh

UNCAPPED = ro.CaptureDevice(1, 1, 10_000)
HEIGHTS = {2001: 2.0, 2002: 2.4, 2003: 1.8, 2004: 2.1, 2005: 2.6, 2006: 1.9}


def steady_years(heights=HEIGHTS):
    days = pd.date_range(f"{min(heights)}-01-01", f"{max(heights)}-12-31", name="time")
    return pd.DataFrame({"Hs (m)": days.year.map(heights), "Te (s)": 8.0}, days)


def test_capture_width(run):
    energy = ro.annual_energy(M4, ro.CaptureDevice(0.2, width_m=30, rated_kw=1e6))
    assert [energy.capture_width_m, energy.capture_width_ratio] == pytest.approx([6, 0.2])
    found = json.loads(run("aep", "--site", M4, "--device", PELAMIS, "--width-m", 4, "--json").stdout)
    mean_kw = 1995.1 * 1000 / 8767
    assert found["capture_width_ratio"] == pytest.approx(mean_kw / found["wave_kw_per_m"] / 4, rel=1e-4)


def test_p50_and_p90(run, tmp_path):
    yields = [steady_mwh(hs_m, 8) for hs_m in HEIGHTS.values()]
    mean, sd = statistics.mean(yields), statistics.stdev(yields)
    path = save(tmp_path, steady_years().to_csv())
    spread = json.loads(run("aep", "--site", path, *ONE_METRE, "--json").stdout)["spread"]
    found = [spread[name] for name in ("p50_mwh", "p90_one_year_mwh", "p90_ten_years_mwh")]
    assert found == pytest.approx([mean, mean - 1.281552 * sd, mean - 1.281552 * sd / 10**0.5])
    assert f"P90, one year {found[1]:.1f}" in " ".join(run("aep", "--site", path, *ONE_METRE).stdout.split())


def test_part_years_are_left_out_of_the_spread():
    assert ro.annual_energy(steady_years()["2001-07":], UNCAPPED).spread.years == tuple(range(2002, 2007))
    assert ro.annual_energy(steady_years()["2002-07":], UNCAPPED).spread is None
    assert ro.annual_energy(M4, UNCAPPED).spread is None


def test_a_lost_winter_month_is_not_a_poor_year():
    days = pd.date_range("2013-01-01", "2019-12-31")
    sea = pd.DataFrame({"Hs (m)": np.where(days.month == 1, 5.0, 1.0), "Te (s)": 8.0}, days)
    whole, gapped = (ro.annual_energy(x, UNCAPPED).spread for x in (sea, sea.drop(sea.loc["2015-01"].index)))
    assert [gapped.p50_mwh, gapped.sd_mwh] == pytest.approx([whole.p50_mwh, whole.sd_mwh])


def test_sites_and_devices_side_by_side(run, tmp_path):
    sites = [save(tmp_path, steady_years({2001: hs_m}).to_csv(), name=f"${hs_m}$.csv") for hs_m in (1, 3)]
    command = ("aep", "--site", sites[0], "--site", sites[1], *ONE_METRE, "--capture-ratio", "50%")
    outputs = ("--csv", tmp_path / "out.csv", "--plot", tmp_path / "out.svg")
    results = json.loads(run(*command, "--json").stdout)["results"]
    expected = {
        (f"${hs_m}$.csv", f"Capture ratio {percent}%"): steady_mwh(hs_m, 8) * percent / 100
        for hs_m in (1, 3)
        for percent in (100, 50)
    }
    assert {(x["site"], x["device"]): x["gross_mwh"] for x in results} == pytest.approx(expected)
    assert "2 devices at 2 sites" in run(*command).stdout
    run(*command, *outputs)
    assert pd.read_csv(tmp_path / "out.csv")["gross_mwh"].tolist() == pytest.approx(list(expected.values()))
    assert "$3$.csv" in (tmp_path / "out.svg").read_text()


def test_stations_side_by_side(run, tmp_path):
    both = pd.concat(steady_years({2001: hs_m}).assign(station=name) for name, hs_m in (("A", 1), ("B", 3)))
    stations = ("--site-station", "B", "--site-station", "A")
    found = json.loads(
        run("aep", "--site", save(tmp_path, both.to_csv()), *stations, *ONE_METRE, "--json").stdout
    )
    expected = {"B": steady_mwh(3, 8), "A": steady_mwh(1, 8)}
    assert {x["site"]: x["gross_mwh"] for x in found["results"]} == pytest.approx(expected)


def test_years_of_one_site_given_as_two_sites(run, tmp_path):
    one, two = (save(tmp_path, steady_years({x: 2}).to_csv(), name=f"{x}.csv") for x in (2001, 2002))
    assert "join them" in said(run("aep", "--site", one, "--site", two, *ONE_METRE))
