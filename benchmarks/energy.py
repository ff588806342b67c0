"""Reading and valuing a long wave record, and the energy sum alone against SAM's wave model."""

import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.harness import Row, best_seconds, peak_mb
from realoptions.waves.bins import Bins
from realoptions.waves.devices import PowerMatrix
from realoptions.waves.energy import annual_energy
from realoptions.waves.readers import read_device, read_site
from realoptions.waves.sites import TimeSeries

PELAMIS = Path(__file__).parents[1] / "trees" / "data" / "pelamis_p1_kw.csv"


def made_up_record(start: str, end: str) -> TimeSeries:
    """Hourly sea states drawn independently, which is the worst order for a search."""
    times = np.arange(start, end, 3600, dtype="datetime64[s]")
    random = np.random.default_rng(1)
    hs_m = random.gamma(4, 0.6, len(times)).clip(0.3, 9.5)
    return TimeSeries(times, hs_m, 5 + 0.6 * hs_m + random.uniform(0, 3, len(times)))


def long_record() -> Row:
    record = made_up_record("1991", "2021")
    columns = {"significant_wave_height_0": record.hs_m, "energy_period_0": record.te_s}
    frame = pd.DataFrame(columns, pd.DatetimeIndex(record.times, tz="UTC", name="time_index"))
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "hindcast.csv")
        frame.to_csv(path, float_format="%.5f")
        ours = best_seconds(lambda: annual_energy(read_site(path), read_device(PELAMIS)), repeats=15)
        theirs = best_seconds(lambda: pd.read_csv(path, parse_dates=["time_index"]), repeats=15)
    note = (
        f"{len(frame):,} made-up records as a DOE hindcast CSV; imports not timed. The peer only reads them."
    )
    case = "Read and value 30 years of hourly sea states"
    return Row(
        case, ours, "pandas.read_csv with dates", theirs, "at most twice as long", ours <= 2 * theirs, note
    )


def one_point_of_a_grid() -> Row:
    import netCDF4

    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "grid.nc")
        with netCDF4.Dataset(path, "w", format="NETCDF3_64BIT_OFFSET") as grid:
            axes = {
                "time": np.arange(8760.0),
                "latitude": np.arange(100.0) / 4,
                "longitude": np.arange(150.0) / 4,
            }
            for name, values in axes.items():
                grid.createDimension(name, len(values))
                grid.createVariable(name, "f8", (name,))[:] = values
            grid["time"].units = "hours since 2021-01-01"
            for name, value in (("swh", 2), ("mwp", 8)):
                field = grid.createVariable(name, "f4", tuple(axes))
                for day in range(0, 8760, 24):
                    field[day : day + 24] = np.full((24, 100, 150), value, np.float32)
        size_gb = path.stat().st_size / 1e9
        ours = peak_mb(f"import realoptions as ro; ro.read_site({str(path)!r}, latitude=10, longitude=20)")
        theirs = peak_mb(f"import netCDF4; netCDF4.Dataset({str(path)!r})['swh'][:]")
    case = f"Peak memory to read one point of a {size_gb:.1f} GB netCDF grid"
    return Row(case, ours, "netCDF4, all the heights", theirs, "under 200 MB", ours < 200, unit="MB")


def against_sam() -> Row:
    from PySAM import MhkWave

    record = made_up_record("2001", "2002")
    heights, periods = Bins.around(np.arange(0.25, 10, 0.5)), Bins.around(np.arange(0.5, 21))
    kw = read_device(PELAMIS).power_kw(heights.centres[:, None], periods.centres)
    device = PowerMatrix(heights, periods, kw)
    stamps = pd.DatetimeIndex(record.times)
    model = MhkWave.default("MEwaveLCOECalculator")
    model.MHKWave.assign(
        {
            "wave_resource_model_choice": 1,
            "wave_power_matrix": [[0, *periods.centres], *np.column_stack([heights.centres, kw]).tolist()],
            "significant_wave_height": record.hs_m.tolist(),
            "energy_period": record.te_s.tolist(),
            "number_records": len(stamps),
            "number_hours": len(stamps),
            "number_devices": 1,
            "device_rated_power": device.rated_kw,
            "system_capacity": device.rated_kw,
            **{part: getattr(stamps, part).tolist() for part in ("year", "month", "day", "hour", "minute")},
            **{name: 0 for name in model.MHKWave.export() if name.startswith("loss_")},
        }
    )
    ours = best_seconds(lambda: annual_energy(record, device), repeats=50)
    theirs = best_seconds(model.execute, repeats=50)
    gap = abs(annual_energy(record, device).gross_mwh * 1000 / model.Outputs.annual_energy - 1)
    note = f"Inputs loaded beforehand; SAM also fills hourly outputs. Relative gap in yield: {gap:.1g}."
    met = theirs / ours >= 5 and gap < 1e-6
    return Row("Annual energy of 8760 sea states", ours, "PySAM MhkWave", theirs, "5 times faster", met, note)


def measure() -> list[Row]:
    return [long_record(), one_point_of_a_grid(), against_sam()]
