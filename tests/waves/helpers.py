import csv
import warnings
from pathlib import Path

import numpy as np

from realoptions.errors import InputWarning
from realoptions.waves.devices import CaptureDevice
from realoptions.waves.energy import annual_energy
from realoptions.waves.readers import read_site

DATA = Path(__file__).parents[2] / "trees" / "data"
M4 = DATA / "m4_2007_hours.csv"
PELAMIS = DATA / "pelamis_p1_kw.csv"


ONE_METRE = ("--capture-ratio", 1, "--width-m", 1, "--rated-kw", 10_000)
ONE_METRE_PLAN = """\
format: 1
discount_rate: 0
farm:
  unit_mw: 10
  life_years: 1
  capex: {nothing: 0}
  revenue: {tariff: 1}
  energy:
    site: SITE
    device: {capture_ratio: 1, width_m: 1, rated_kw: 10000}
stages:
  - {name: only, committed: true, build: {2020: 10}}
"""
"""Its value is the gross MWh of `ONE_METRE`."""


def steady_mwh(hs_m, te_s):
    """A year of deep-water wave power, ρg²Hs²Te / 64π, across one metre."""
    return 1025 * 9.81**2 / (64 * np.pi) * hs_m**2 * te_s * 8760 / 1e6


def one_metre_mwh(site):
    return annual_energy(site, CaptureDevice(1, 1, 10_000)).gross_mwh


def plan_at(folder, site):
    return save(folder, ONE_METRE_PLAN.replace("SITE", str(site)), name="plan.yaml")


def said(result):
    return " ".join(result.stderr.split())


def penguin_mwh(site):
    devices = (CaptureDevice(ratio, 23.4, 1500, 1, power_coefficient=0.47336) for ratio in (0.2, 0.25, 0.3))
    return [annual_energy(site, device).gross_mwh for device in devices]


def cells_of(path):
    return list(csv.reader(path.read_text().splitlines()))


def save(folder, rows, delimiter=",", encoding="utf-8", name="file.csv"):
    """Write rows of cells, or ready text."""
    path = folder / name
    with path.open("w", encoding=encoding, newline="") as file:
        if isinstance(rows, str):
            file.write(rows)
        else:
            csv.writer(file, delimiter=delimiter).writerows(rows)
    return path


def read_noting(path, **options):
    """A site, and its warnings as one text."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", InputWarning)
        site = read_site(path, **options)
    return site, "\n".join(str(warning.message) for warning in caught)


def seasonal_record(start="2001-01-01", end="2002-01-01", step_hours=24):
    """Times, Hs and Te of a made-up sea that is roughest in January."""
    times = np.arange(start, end, step_hours * 60, dtype="datetime64[m]")
    angle = 2 * np.pi * (times - times[0]).astype(float) / (365.25 * 1440)
    hs_m = (2.5 + 1.5 * np.cos(angle) + 0.5 * np.sin(41 * angle)).round(2)
    return times, hs_m, (6 + hs_m + np.cos(17 * angle)).round(2)


def record_rows(times, hs_m, te_s, spelling="%Y-%m-%d %H:%M"):
    records = zip(times.tolist(), hs_m.tolist(), te_s.tolist(), strict=True)
    return [["time", "Hs (m)", "Te (s)"], *([time.strftime(spelling), hs, te] for time, hs, te in records)]
