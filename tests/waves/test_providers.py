"""Small files laid out as providers write them. With a capture width of 1 m, a steady sea gives
0.490605 × Hs² × Te × 8.76 MWh: 147.325 for Hs 2 m and Tp 10 s."""

import json
from pathlib import Path

import pytest

from tests.waves.helpers import ONE_METRE, one_metre_mwh, plan_at, read_noting, save, steady_mwh

CASES = Path(__file__).parent / "cases"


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
def test_results(run, tmp_path, name, gross_mwh, said):
    found = json.loads(run("aep", "--site", CASES / name, *ONE_METRE, "--json").stdout)
    assert found["gross_mwh"] == pytest.approx(gross_mwh, abs=5e-4)
    assert said in " ".join(found["assumptions"]["site"])
    in_a_plan = json.loads(run("value", plan_at(tmp_path, CASES / name), "--json").stdout)
    assert in_a_plan["value"] == pytest.approx(gross_mwh, abs=5e-4)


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
def test_refusals(run, tmp_path, name, causes):
    for command in (
        ("aep", "--site", CASES / name, *ONE_METRE),
        ("value", plan_at(tmp_path, CASES / name)),
        ("simulate", CASES / name, "--windows", 1.5),
    ):
        said = " ".join(run(*command, ok=False).stderr.split())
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


LAYOUTS = {
    "NORA10": """\
 NORA10 DATA
                   TOTAL SEA       WIND SEA    SWELL
YEAR  M  D  H  W10   HS   TP   TM    HS   TP    HS   TP
1990  1  1  0  4.9  2.0 10.0  7.1   0.3  3.2   1.9  9.2
1990  1  1  3  5.5  2.0 10.0  7.0   0.4  3.6   1.8  9.2
""",
    "NORA3": """\
time,hs,hs_sea,hs_swell,tm1,tm2,tp,tp_sea,tp_swell
1990-01-01 00:00:00,2,1,1.7,6,5,10,4,11
1990-01-01 03:00:00,2,1,1.7,6,5,10,4,11
""",
    "MEDS with only the buoy's own figures": """\
STN_ID,DATE,Q_FLAG,LATITUDE,LONGITUDE,DEPTH,VCAR,VTPK,VWH$,VCMX,VTP$,
C1,01/01/1990 00:00,0,42.2,62.0,4000,,,2,3.5,10
C1,01/01/1990 03:00,0,42.2,62.0,4000,,,2,3.5,10
""",
    "Marine Institute": """\
stno,time,ind_hm0,hm0,ind_hm0a,hm0a,ind_tp,tp
62091,1990-01-01 00:00:00,good,2,0,0.1,good,10
62091,1990-01-01 03:00:00,good,2,0,0.1,good,10
62091,1990-01-01 06:00:00,bad,5,0,0.1,good,10
""",
    "Sofar Spotter": """\
Epoch Time ,Significant Wave Height (m) ,Peak Period (s) ,Partition0 Significant Wave Height (m)
631162800 ,   2.0 ,  10.0 ,-
631152000 ,   2.0 ,  10.0 ,-
""",
    "units in cells": "time,Hs,Tp\n1990-01-01 00:00,200 cm,10 s\n1990-01-01 03:00,2 m,10 s\n",
    "thousands marks": "time;Hs (mm);Tp\n1990-01-01 00:00;2.000,0;10\n1990-01-01 03:00;2.000,0;10\n",
}


@pytest.mark.parametrize("name", LAYOUTS)
def test_other_layouts(tmp_path, name):
    site, _ = read_noting(save(tmp_path, LAYOUTS[name]))
    assert site.times.astype(str).tolist() == ["1990-01-01T00:00:00", "1990-01-01T03:00:00"]
    assert one_metre_mwh(site) == pytest.approx(steady_mwh(2, 8.57))
