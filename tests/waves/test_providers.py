"""Small files laid out as providers write them. With a capture width of 1 m, a steady sea gives
0.490605 × Hs² × Te × 8.76 MWh: 147.325 for Hs 2 m and Tp 10 s."""

import json
from pathlib import Path

import pytest

CASES = Path(__file__).parent / "cases"
ONE_METRE = ("--capture-ratio", 1, "--width-m", 1, "--rated-kw", 10_000)


@pytest.mark.parametrize(
    ("name", "gross_mwh", "said"),
    [
        ("storm_bursts.csv.gz", 118.028, "weighted by the time"),  # 888 h at 5 m and 7872 h at 1 m
        ("qc_meds.csv", 147.325, "2 of 4 records are flagged"),
        ("era5_mwp.csv", 120.336, "Te, from 'mwp'"),
        ("t10.csv", 147.325, "Passed over: 'H1/10 (m)', 'T10 (s)'"),
        ("ndbc_47_bands.txt", 171.908, "NDBC's band widths"),
        ("weighted_sea_states.csv", 113.728, "weighted by 'weights'"),
        ("peak_frequency.csv", 147.325, "1 / fp"),
        ("date_dash_hour.txt", 144.403, "Tz"),
        ("ndbc_spec.txt", 144.403, "from 'WVHT'"),
        ("swan_time.tab", 237.448, "Te, from 'Tm_10'"),
        ("spanish_AA.txt", 147.325, "from 'Hm0'."),
        ("cefas_names.csv", 147.325, "Dominant (peak) wave period"),
        ("ndbc_yy_then_yyyy.txt", 147.325, "1 of 3 records"),
        ("sam_wave_period.csv", 137.526, "Te, from 'wave period'"),
        ("metno_scatter.csv", 78.819, "Cells are percent"),  # Σ share × Hs² × Tp is 21.4
        ("csv_in_zip.zip", 137.526, "Te (s)"),
    ],
)
def test_results(run, name, gross_mwh, said):
    found = json.loads(run("aep", "--site", CASES / name, *ONE_METRE, "--json").stdout)
    assert found["gross_mwh"] == pytest.approx(gross_mwh, abs=5e-4)
    assert said in " ".join(found["assumptions"]["site"])


@pytest.mark.parametrize(
    ("name", "causes"),
    [
        ("two_stations.csv", ["Atlantic Berth, Sheltered Bay", "--site-station"]),
        ("ndbc_r1_not_density.txt", ["do not look like densities"]),
        ("mixed_date_order.csv", ["line 5", "mixes day/month with month/day"]),
        ("no_time_column.csv", ["no column of times"]),
        ("ndbc_joined_line.txt", ["line 4", "Two records seem to be joined"]),
    ],
)
def test_refusals(run, name, causes):
    said = " ".join(run("aep", "--site", CASES / name, *ONE_METRE, ok=False).stderr.split())
    assert [cause for cause in causes if cause not in said] == []


def test_a_blank_label_in_a_matrix(run):
    files = ("--site", CASES / "small_site.csv", "--device", CASES / "blank_period_label.csv")
    assert "line 1: the label of column 2 is blank" in " ".join(run("aep", *files, ok=False).stderr.split())


def test_a_mostly_empty_period(run):
    said = " ".join(run("aep", "--site", CASES / "mostly_empty_tp.csv", *ONE_METRE).stderr.split())
    assert "3 of the 4 records with a height have no period" in said


def test_a_frequency_named_as_the_period(run):
    flags = ("--site-period-column", "fp", "--site-period", "tp")
    assert "147.3" in run("aep", "--site", CASES / "peak_frequency.csv", *flags, *ONE_METRE).stdout
