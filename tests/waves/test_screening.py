"""Which records count, and for how long: flags, places, impossible seas and uneven sampling."""

import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from realoptions.errors import InputError
from realoptions.waves.devices import CaptureDevice
from realoptions.waves.energy import annual_energy
from realoptions.waves.sampling import durations
from realoptions.waves.sites import TimeSeries
from tests.waves.helpers import ONE_METRE, plan_at, read_noting, said, save, steady_mwh


def flagged(folder, flags, header="time,Hs,Tp,flag"):
    """A record whose heights, in tenths over 1 m, show which flag each had."""
    lines = [f"2021-01-01 {hour:02}:00,1.{flag},10,{flag}" for hour, flag in enumerate(flags)]
    return save(folder, "\n".join([header, *lines]))


def flags_kept(site):
    return "".join(f"{hs_m:.1f}"[-1] for hs_m in site.hs_m)


@pytest.mark.parametrize(
    ("header", "options", "flags", "kept"),
    [
        ("DATE,VCAR,VTPK,Q_FLAG", {}, "01345679", "01567"),
        ("time,Hs,Tp,Hs_qc_agg", {}, "12349", "12"),
        ("time,waveHs,waveTp,waveFlagPrimary", {}, "12349", "12"),
        ("time,VHM0,VTPK,VHM0_QC", {}, "012345789", "012578"),
        ("time,Hs (Hm0)(m),Tp (s),Flag", {}, "012346789", "034678"),
        ("time,Hs (Hm0)(m),Tz (Tm)(s),Flag", {}, "012346789", "0234678"),  # 2 spoils only Tp
        ("time,Hs,Tp,flag", {"flags": "QARTOD"}, "12349", "12"),
        ("time,Hs,Tp,flag", {"flags": "0,4"}, "0149", "04"),
        ("DATE,VCAR,VTPK,Q_FLAG", {"flags": "none"}, "0149", "0149"),
        ("time,Hs,Tp,verdict", {"flag_column": "verdict", "flags": "meds"}, "0149", "01"),
        ("time,Hs,Tp,wind_speed_qc", {}, "14", "14"),
    ],
)
def test_flag_scales(tmp_path, header, options, flags, kept):
    site, warned = read_noting(flagged(tmp_path, flags, header), **options)
    assert flags_kept(site) == kept
    assert "not known" not in warned
    if lost := len(flags) - len(kept):
        assert f"{lost} of {len(flags)} records are flagged" in " ".join(site.assumptions)


def test_flags_of_an_unknown_scale(tmp_path):
    site, warned = read_noting(flagged(tmp_path, "0114"))
    assert flags_kept(site) == "0114"
    assert "(0 in 1, 1 in 2, 4 in 1 of the records)" in warned
    assert "--site-flags" in warned
    with pytest.raises(InputError, match="Did you mean 'qartod'"):
        read_noting(flagged(tmp_path, "1"), flags="qartoad")


@pytest.mark.parametrize("flags", ["[0, 1]", "'0,1'", "meds", "1"])
def test_flags_in_a_plan(run, tmp_path, flags):
    plan = plan_at(tmp_path, f"{{file: {flagged(tmp_path, '14')}, flags: {flags}}}")
    assert json.loads(run("value", plan, "--json").stdout)["value"] == pytest.approx(steady_mwh(1.1, 8.57))


def two_places(folder, columns, first, second):
    lines = [f"2021-01-01 0{hour}:00,{x},8" for hour in range(3) for x in (f"{first},1", f"{second},3")]
    return save(folder, "\n".join([f"time,{columns},Hs,Te", *lines]))


@pytest.mark.parametrize(
    ("columns", "first", "second", "listed", "pick"),
    [
        ("station", "46001", "46002", "46001, 46002", {"station": 46002}),
        ("lat,lon", "54,-10", "55,-10", "54 N 10 W, 55 N 10 W", {"latitude": 55, "longitude": 350}),
        ("lat,lon", "54,-10", "54,-9.99", "54 N 10 W, 54 N 9.99 W", {"longitude": -9.99}),
        ("latitude", "54", "55", "54 N, 55 N", {"latitude": 55}),
    ],
)
def test_several_places(run, tmp_path, columns, first, second, listed, pick):
    path = two_places(tmp_path, columns, first, second)
    message = said(run("aep", "--site", path, *ONE_METRE, ok=False))
    assert listed in message
    assert f"--site-{next(iter(pick))}" in message
    flags = [word for name, value in pick.items() for word in (f"--site-{name}", value)]
    found = json.loads(run("aep", "--site", path, *flags, *ONE_METRE, "--json").stdout)
    plan = plan_at(tmp_path, json.dumps({"file": path.name, **pick}))
    value = json.loads(run("value", plan, "--json").stdout)["value"]
    assert [found["gross_mwh"], value] == pytest.approx([steady_mwh(3, 8)] * 2)


def test_one_place_written_two_ways(tmp_path):
    lines = ["time,station,lat,lon,Hs,Te", "2021-01-01,A b,54,-10,1,8", "2021-01-02,a\xa0B,54.002,350,1,8"]
    assert len(read_noting(save(tmp_path, "\n".join(lines)))[0].times) == 2


def test_files_of_two_places_are_not_joined(tmp_path):
    files = [save(tmp_path, f"time,station,Hs,Te\n202{k}-01-01,S{k},1,8", name=f"{k}.csv") for k in (1, 2)]
    with pytest.raises(InputError, match="Join only records of one place"):
        read_noting(files)


@pytest.mark.parametrize(
    ("sea", "cause"), [("6,2", "waves break"), ("45,14", "over 30 m"), ("2,70", "over 50 s")]
)
def test_seas_that_cannot_exist(tmp_path, sea, cause):
    def record(*seas):
        return save(
            tmp_path, "time,Hs (m),Te\n" + "".join(f"2021-01-0{k + 1},{x}\n" for k, x in enumerate(seas))
        )

    site, warned = read_noting(record("2,8", sea, "2,8"))
    assert site.hs_m.tolist() == [2, 2]
    assert "line 3" in warned
    assert cause in warned
    with pytest.raises(InputError):
        read_noting(record("2,8", sea, sea))


def test_every_figure_is_weighted_by_time():
    """A year of 1 m logged every 3 hours, but for a January of 4 m logged every 20 minutes."""
    storm = np.arange("2021-01", "2021-02", 1200, dtype="datetime64[s]")
    times = np.append(storm, np.arange("2021-02", "2022-01", 10_800, dtype="datetime64[s]"))
    site = TimeSeries(times, np.where(times <= storm[-1], 4.0, 1.0), np.full(len(times), 8.0))
    energy, share = annual_energy(site, CaptureDevice(1, 1, 10_000)), 31 / 365
    assert energy.gross_mwh == pytest.approx(share * steady_mwh(4, 8) + (1 - share) * steady_mwh(1, 8))
    assert [energy.storm_share, energy.coverage] == pytest.approx([share, 1])
    assert energy.by_month()["coverage"].tolist() == pytest.approx([1] * 12)
    assert energy.by_month()["gross_mwh"].sum() == pytest.approx(energy.gross_mwh)


@given(st.integers(0, 1000), st.floats(0, 0.4), st.sampled_from([600, 1800, 3600, 10_800]))
def test_a_gap_belongs_to_no_record(seed, lost, step):
    random = np.random.default_rng(seed)
    kept = random.random(2000) >= lost
    kept[500 : 500 + random.integers(300)] = False
    assert set(durations(step * np.flatnonzero(kept))) == {step}
