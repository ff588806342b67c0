import json
import sys
import warnings
import zipfile

import numpy as np
import pytest

from realoptions.errors import InputError
from tests.waves.helpers import ONE_METRE, one_metre_mwh, plan_at, read_noting, said, steady_mwh

with warnings.catch_warnings(action="ignore"):  # some builds remark on the size of numpy's arrays
    netCDF4 = pytest.importorskip("netCDF4", reason="needs the netcdf extra")

AT_54N_4E = ("--site-latitude", 54, "--site-longitude", 4)
HS = "sea_surface_wave_significant_height"
TE = "sea_surface_wave_mean_period_from_variance_spectral_density_inverse_frequency_moment"


def write(path, variables, form="NETCDF4"):
    """`variables` maps each name to its dimensions, values and attributes."""
    with netCDF4.Dataset(path, "w", format=form) as file:
        for name, (dimensions, values, attributes) in variables.items():
            values = np.ma.asarray(values)
            for dimension, size in zip(dimensions.split(), values.shape, strict=True):
                if dimension not in file.dimensions:
                    file.createDimension(dimension, size)
            is_text = values.dtype.kind == "U"
            variable = file.createVariable(name, str if is_text else values.dtype, dimensions.split())
            variable.setncatts(attributes)
            variable[...] = np.array(values, object) if is_text else values
    return path


def days_of(year):
    return "time", np.arange(365.0), {"units": f"days since {year}-01-01"}


def grid(path, year=2021, rougher=0.0, form="NETCDF4"):
    """Heights of 1 to 6 m at 55 and 54 N, and 350 to 352 E. The point of 6 m is land."""
    hs_m = np.broadcast_to(np.arange(1.0, 7).reshape(2, 3), (365, 2, 3))
    variables = {
        "time": days_of(year),
        "latitude": ("latitude", [55.0, 54.0], {"units": "degrees_north"}),
        "longitude": ("longitude", [350.0, 351.0, 352.0], {"units": "degrees_east"}),
        "swh": ("time latitude longitude", np.ma.masked_where(hs_m == 6, hs_m + rougher), {"units": "m"}),
        "mwp": ("time latitude longitude", np.full(hs_m.shape, 9.0), {"units": "s"}),
    }
    return write(path, variables, form)


@pytest.mark.parametrize(
    ("name", "gross_mwh", "records", "period"),
    [
        ("era5_north_sea.nc", 446.379, 67, "Te, from 'mwp'"),
        ("copernicus_north_sea.nc", 237.713, 8, "Tp, from 'VTPK'"),
    ],
)
def test_providers_files(run, shared_data, tmp_path, name, gross_mwh, records, period):
    """The values were worked out separately, from the variables at that point."""
    path = shared_data / "waves" / name
    found = json.loads(run("aep", "--site", path, *AT_54N_4E, *ONE_METRE, "--json").stdout)
    assert found["gross_mwh"] == pytest.approx(gross_mwh, abs=5e-4)
    assert sum(month["records"] for month in found["months"]) == records
    assert period in " ".join(found["assumptions"]["site"])
    plan = plan_at(tmp_path, f"{{file: {path}, latitude: 54, longitude: 4}}")
    assert json.loads(run("value", plan, "--json").stdout)["value"] == pytest.approx(gross_mwh, abs=5e-4)


def test_a_point_on_land_in_era5(shared_data):
    site, warned = read_noting(shared_data / "waves" / "era5_north_sea.nc", latitude=51, longitude=7)
    assert "51 N 7 E, is land" in warned
    assert site.hs_m.min() > 0


@pytest.mark.parametrize("form", ["NETCDF4", "NETCDF3_CLASSIC"])
@pytest.mark.parametrize("longitude", [-9, 351])
def test_the_nearest_point_and_its_distance(tmp_path, form, longitude):
    site, warned = read_noting(grid(tmp_path / "a.nc", form=form), latitude=54.1, longitude=longitude)
    assert one_metre_mwh(site) == pytest.approx(steady_mwh(5, 9))
    assert (
        "The place is 54 N 9 W, 11.1 km from the point asked for." in site.assumptions
    )  # a tenth of a degree
    assert not warned


def test_land_gives_way_to_the_nearest_sea(tmp_path):
    site, warned = read_noting(grid(tmp_path / "a.nc"), latitude=54, longitude=-8)
    assert set(site.hs_m) == {5}
    assert "54 N 8 W, is land" in warned


def test_a_grid_needs_a_point(run, tmp_path):
    message = said(run("aep", "--site", grid(tmp_path / "a.nc"), *ONE_METRE, ok=False))
    assert "6 places (from 54 N 10 W to 55 N 8 W). Pick one with --site-latitude" in message


def test_a_file_for_each_year(run, tmp_path):
    files = [grid(tmp_path / f"era5_{year}.nc", year, year - 2021) for year in (2021, 2022)]
    with zipfile.ZipFile(tmp_path / "both.zip", "w") as archive:
        for file in files:
            archive.write(file, file.name)
    expected = pytest.approx((steady_mwh(1, 9) + steady_mwh(2, 9)) / 2)
    point = ("--site-latitude", 55, "--site-longitude", -10)
    for given in (files, [tmp_path / "era5_*.nc"], [tmp_path / "both.zip"]):
        assert (
            json.loads(run("aep", "--site", *given, *point, *ONE_METRE, "--json").stdout)["gross_mwh"]
            == expected
        )
    for given in ("[era5_2022.nc, era5_2021.nc]", "era5_*.nc"):
        plan = plan_at(tmp_path, f"{{file: {given}, latitude: 55, longitude: -10}}")
        assert json.loads(run("value", plan, "--json").stdout)["value"] == expected


def test_standard_names_and_named_stations(tmp_path):
    path = write(
        tmp_path / "a.nc",
        {
            "time": days_of(2021),
            "name": ("station", ["North", "South"], {"cf_role": "timeseries_id"}),
            "x1": ("station time", np.repeat([[1.0], [3.0]], 365, 1), {"standard_name": HS, "units": "m"}),
            "x2": ("station time", np.full((2, 365), 8.0), {"standard_name": TE, "units": "s"}),
            "x3": ("station time", np.ones((2, 365)), {"standard_name": HS.replace("wave", "swell_wave")}),
        },
    )
    assert one_metre_mwh(read_noting(path, station="south")[0]) == pytest.approx(steady_mwh(3, 8))
    with pytest.raises(InputError, match=r"2 places \('North', 'South'\).*--site-station"):
        read_noting(path)


def test_a_cdip_buoy_with_flags(tmp_path):
    meanings = {
        "flag_values": np.int8([1, 2, 3, 4, 9]),
        "flag_meanings": "good not_evaluated questionable bad missing",
    }
    path = write(
        tmp_path / "a.nc",
        {
            "waveTime": ("waveTime", 1800 * np.arange(4), {"units": "seconds since 1970-01-01 00:00:00 UTC"}),
            "waveHs": ("waveTime", np.float32([2, 2, 6, 7]), {"units": "meter"}),
            "waveTp": ("waveTime", np.float32([10] * 4), {"units": "second"}),
            "waveTa": ("waveTime", np.float32([6] * 4), {"units": "second"}),
            "waveFlagPrimary": ("waveTime", np.int8([1, 2, 3, 4]), meanings),
        },
    )
    site, warned = read_noting(path)
    assert one_metre_mwh(site) == pytest.approx(steady_mwh(2, 8.57))
    assert "2 of 4 records are flagged" in warned


@pytest.mark.parametrize("form", ["NETCDF4", "NETCDF3_CLASSIC"])
def test_a_download_that_was_cut_short(tmp_path, form):
    path = grid(tmp_path / "a.nc", form=form)
    path.write_bytes(path.read_bytes()[:-5000])
    with pytest.raises(InputError, match="damaged or cut short"):
        read_noting(path, latitude=55, longitude=-10)


def test_the_message_names_the_extra(monkeypatch, tmp_path):
    path = grid(tmp_path / "a.nc")
    monkeypatch.setitem(sys.modules, "netCDF4", None)
    with pytest.raises(InputError, match=r"a\.nc: .*realoptions\[netcdf\]"):
        read_noting(path)


def test_weather_windows_at_a_point(run, tmp_path):
    point = ("--site-latitude", 55, "--site-longitude", -9)
    found = json.loads(
        run("simulate", grid(tmp_path / "a.nc"), *point, "--windows", "1.5,2", "--json").stdout
    )
    assert {(x["limit_m"], x["accessibility"]) for x in found["months"]} == {(1.5, 0), (2, 1)}
