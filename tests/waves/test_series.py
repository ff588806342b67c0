import gzip

import numpy as np
import pytest
from openpyxl import Workbook

from realoptions.errors import InputError
from realoptions.waves.readers import read_site
from tests.waves.helpers import read_noting, record_rows, save, seasonal_record

TIMES, HS_M, TE_S = RECORD = seasonal_record(step_hours=31)


def assert_clean(site):
    assert site.times.tolist() == TIMES.tolist()
    assert site.hs_m == pytest.approx(HS_M)
    assert site.te_s == pytest.approx(TE_S)


@pytest.mark.parametrize(
    "spelling",
    [
        "%Y-%m-%dT%H:%M:%SZ",
        "%Y-%m-%d %H:%M:%S.000+00:00",
        "%Y/%m/%d %H:%M UTC",
        "%Y-%m-%d %H",
        "%d/%m/%Y %H:%M",
        "%d/%m/%y %H:%M",
        "%d.%m.%Y %H.%M",
        "%m/%d/%Y %I:%M:%S %p",
        "%d-%b-%Y %H:%M:%S",
        "%d-%b-%y %H:%M",
        "%a, %d %B %Y %H:%M",
        "%B %d, %Y %I:%M%p",
        "%Y%m%d%H",
        "%Y%m%d%H%M",
        "%Y%m%dT%H%M%S",
        "%Y%m%d %H:%M",
    ],
)
def test_date_spellings(tmp_path, spelling):
    assert_clean(read_site(save(tmp_path, record_rows(*RECORD, spelling))))


@pytest.mark.parametrize(
    ("header", "spelling"),
    [
        ("Date,Time", "%d/%m/%Y,%H:%M"),
        ("Date,Time (UTC)", "%Y%m%d,%H%M"),
        ("Date,Hour", "%Y-%m-%d,%H"),
        ("YEAR,MONTH,DAY,HOUR,MINUTE", "%Y,%m,%d,%H,%M"),
        ("Day,Month,Year,Time", "%d,%m,%Y,%H:%M"),
        ("datetime,hour", "%Y-%m-%d %H:%M:%S,%H"),
        ("year,month,day,stamp", "%Y,%m,%d,%Y-%m-%d %H:%M"),
        (",Zeitpunkt", "7,%Y-%m-%d %H:%M"),
    ],
)
def test_times_in_several_columns(tmp_path, header, spelling):
    rows = [[header, "Hs", "Te"], *record_rows(*RECORD, spelling)[1:]]
    assert_clean(read_site(save(tmp_path, "\n".join(",".join(map(str, row)) for row in rows))))


def test_offsets_and_day_numbers(tmp_path):
    ahead = record_rows(TIMES + 330, HS_M, TE_S, "%Y-%m-%dT%H:%M+05:30")
    assert_clean(read_site(save(tmp_path, ahead)))
    for origin, unit in (("1899-12-30", "D"), ("1970-01-01", "s")):
        counts = (TIMES - np.datetime64(origin)) / np.timedelta64(1, unit)
        assert_clean(read_site(save(tmp_path, [ahead[0], *zip(counts.round(5), HS_M, TE_S, strict=True)])))


def test_a_european_export_with_titles_and_totals(tmp_path):
    rows = [[str(cell).replace(".", ",") for cell in row] for row in record_rows(*RECORD, "%d/%m/%Y %H:%M")]
    rows = [
        ["Wave height", "Île d'Yeu"],
        ["From", "01/01/2001"],
        [],
        *rows[:9],
        [],
        *rows[9:],
        ["Mean", "2,5", "8,5"],
    ]
    assert_clean(read_site(save(tmp_path, rows, ";", "cp1252")))


def test_a_unit_in_the_title(tmp_path):
    rows = record_rows(TIMES, HS_M / 0.3048, TE_S)[1:]
    assert_clean(
        read_site(save(tmp_path, [["Depth 70 m. Heights are in feet"], ["time", "Hs", "Te"], *rows]))
    )


def test_a_workbook(tmp_path):
    book = Workbook()
    book.active.append(["Date", "Time", "Significant wave height Hm0 (m)", "Energy period (s)"])
    for time, hs, te in zip(*(column.tolist() for column in RECORD), strict=True):
        book.active.append([time.date(), time.time(), hs, te])
    book.save(tmp_path / "site.xlsx")
    assert_clean(read_site(tmp_path / "site.xlsx"))


def test_ambiguous_day_and_month(tmp_path):
    path = save(tmp_path, "time,Hs,Te\n01/02/2020,1,8\n02/02/2020,2,9\n03/02/2020,3,9")
    site, said = read_noting(path)
    assert "day and month are ambiguous" in said
    assert str(site.times[0]) == "2020-02-01T00:00:00"
    site, said = read_noting(path, date_order="mdy")
    assert "are ambiguous" not in said
    assert str(site.times[0]) == "2020-01-02T00:00:00"


@pytest.mark.parametrize(
    "code", ["", "MM", "NaN", "n/a", "#N/A", "99", "99.00", "99.9", "999", "9999", "-1", "-999", "9.97e36"]
)
@pytest.mark.parametrize("column", [1, 2])
def test_a_missing_value_code_is_never_a_wave(tmp_path, code, column):
    extra = ["2001-06-01 00:30", 2, 8]
    extra[column] = code
    site = read_site(save(tmp_path, [*record_rows(*RECORD), extra]))
    assert_clean(site)
    assert f"1 of {len(TIMES) + 1} records" in site.assumptions[-1]


@pytest.mark.parametrize(
    ("extra", "warning"),
    [
        (["2001-01-01 00:00", 9, 9], "duplicate timestamps, 1 in all"),
        (["2001-06-01 00:30", "calm", 9], "'calm' under 'Hs (m)' is not a number"),
        (["2001-06-01 00:30", 45, 9], "a height over 30 m"),
    ],
)
def test_records_left_out_with_a_warning(tmp_path, extra, warning):
    site, said = read_noting(save(tmp_path, [*record_rows(*RECORD), extra]))
    assert_clean(site)
    assert f"line {len(TIMES) + 2}: {warning}" in said


def test_seasonal_warnings(tmp_path):
    def said_of(times, hs_m, te_s, keep):
        return read_noting(save(tmp_path, record_rows(times[keep], hs_m[keep], te_s[keep])))[1]

    times, hs_m, te_s = record = seasonal_record(end="2003-01-01")
    months = times.astype("datetime64[M]").astype(int) % 12 + 1
    assert said_of(*record, months > 0) == ""
    assert "part of a year: 59 days" in said_of(*record, slice(59))
    assert "nothing in June, July" in said_of(*record, ~np.isin(months, [6, 7]))
    keep = (times < np.datetime64("2002")) | (months < 3)
    flux = hs_m**2 * te_s
    even = sum(flux[keep & (months == month)].mean() * (months == month).mean() for month in range(1, 13))
    assert f"{flux[keep].mean() / even - 1:.1%} higher" in said_of(*record, keep)


NDBC = """\
#YY  MM DD hh mm WDIR WVHT   DPD   APD  TIDE
#yr  mo dy hr mn degT    m   sec   sec    ft
2024 03 01 02 40   MM  2.0    10   6.0    MM
2024 03 01 02 10  120   MM    MM    MM    MM
2024 03 01 01 40  130  1.0     8   5.0    MM
"""


def test_ndbc_real_time_is_newest_first(tmp_path):
    site, _ = read_noting(save(tmp_path, NDBC))
    assert [str(time) for time in site.times] == ["2024-03-01T01:40:00", "2024-03-01T02:40:00"]
    assert site.te_s == pytest.approx([8 * 0.857, 10 * 0.857])
    assert read_noting(save(tmp_path, NDBC), period="tz")[0].te_s == pytest.approx([6, 7.2])


def test_ndbc_falls_back_on_the_period_it_has(tmp_path):
    site, _ = read_noting(save(tmp_path, "YY MM DD hh WVHT DPD APD\n96 01 01 00 1.50 99.00 5.00\n"))
    assert (str(site.times[0]), site.te_s[0]) == ("1996-01-01T00:00:00", 6)


def test_joined_files_are_each_read_by_their_own_header(tmp_path):
    later = NDBC.replace("2024", "2025")
    assert len(read_noting(save(tmp_path, NDBC + later))[0].times) == 4
    swapped = later.replace("DPD   APD", "APD   DPD")
    assert read_noting(save(tmp_path, NDBC + swapped))[0].te_s / 0.857 == pytest.approx([8, 10, 5, 6])
    with pytest.raises(InputError, match="line 8: the time in '2025 13"):
        read_site(save(tmp_path, NDBC + swapped.replace("2025 03 01 02 40", "2025 13 01 02 40")))


def test_a_short_line_of_spaced_text_is_not_misread(tmp_path):
    text = "time wind Hs (m) Te (s) depth\n2020010100 5 2 8 MM\n2020010101 2 8 30\n"
    site, said = read_noting(save(tmp_path, text))
    assert site.hs_m.tolist() == [2]
    assert "line 3: lines with too few cells" in said


@pytest.mark.parametrize(
    "text",
    [
        "YY MM DD hh .050 .100 .200\n96 01 01 00 1.00 4.00 0.00\n96 01 01 01 999.00 999.00 999.00\n",
        "#YY  MM DD hh mm Sep_Freq  < spec_1 (freq_1) spec_2 (freq_2) ... >\n"
        "1996 01 01 00 00 9.999 1.000 (0.050) 4.000 (0.100) 0.000 (0.200)\n",
    ],
)
def test_gzipped_spectra(tmp_path, text):
    (tmp_path / "spectra").write_bytes(gzip.compress(text.encode()))
    site, _ = read_noting(tmp_path / "spectra")
    # m0 = (1 + 4) × 0.05 and m−1 = (1 / 0.05 + 4 / 0.1) × 0.05
    assert [*site.hs_m, *site.te_s] == pytest.approx([2, 12])
    assert str(site.times[0]) == "1996-01-01T00:00:00"


ERDDAP = """\
station_id,time,WindSpeed,WaveHeight,WavePeriod,Hmax,SprTp,Tp,QC_Flag
,UTC,knots,cm,seconds,cm,degrees,seconds,
M4,2020-01-01T00:00:00Z,9,99,5,150,30,10,1
M4,2020-01-01T01:00:00Z,9,NaN,NaN,NaN,NaN,NaN,9
"""


def test_erddap_takes_its_units_from_the_second_row(tmp_path):
    site, _ = read_noting(save(tmp_path, ERDDAP))
    assert [*site.hs_m, *site.te_s] == pytest.approx([0.99, 8.57])
    assert read_noting(save(tmp_path, ERDDAP), period="tz")[0].te_s == pytest.approx([6])


@pytest.mark.parametrize(
    "text",
    [
        "time,VHM0,VHM0_SW1,VHM0_WW,VTM10,VTPK\n2020-01-01,2,1,1,8.57,9",
        "time (UTC),wvht (m),dpd (s),apd (s)\n2020-01-01,2,10,6",
        "time,SignificantWaveHeight,PeakPeriod,PeakDirection\nUTC,cm,s,degrees\n2020-01-01,200,10,20",
        "time,sea_surface_wave_significant_height,"
        "sea_surface_wave_period_at_variance_spectral_density_maximum\n2020-01-01,2,10",
        "time Hs Tp\n2020-01-01 03:00 2 10",
    ],
)
def test_column_names_of_other_providers(tmp_path, text):
    site, _ = read_noting(save(tmp_path, text))
    assert [*site.hs_m, *site.te_s] == pytest.approx([2, 8.57])


def test_columns_can_be_named(tmp_path):
    rows = [["Zeit", "Höhe", "Periode"], *record_rows(*RECORD)[1:]]
    assert_clean(read_site(save(tmp_path, rows), hs_column="Höhe", period_column="Periode", period="te"))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("time,Hs,Te\n", "no usable record"),
        ("time,Hs,Te\n2020-01-01,99.0,99.0\n2020-01-02,MM,MM", "no usable record"),
        ("YY MM DD hh .05 .10 .20\n96 01 01 01 999 999 999", "no usable record"),
        ("time,Hs,Te\n2020-01-01,1,8\n2020-02-30,1,8", "line 3: the time in '2020-02-30"),
        ("time,Hs,Te\nsoon,1,8\n2020-01-01,1,8", "line 2: the time in 'soon"),
        ("time,Hs,Te\n13/01/2020,1,8\n01/13/2020,1,8", "cannot be read"),
        ("time,Hs,Te\n2020-01-01,1,5,8,5", "line 2: this line has more cells"),
        ("time,Hs,period\n2020-01-01,1,8", "whether 'period' is Te, Tp or Tz.*--site-period"),
        ("time,Hs,Te\n2020-01-01,250,8", "--site-height-unit"),
        ("time,Hs_0,Hs_1,Te_0\n2020-01-01,1,2,8", "several columns.*--site-hs-column"),
        ("time,swell height,Te\n2020-01-01,1,8", "no column of significant wave height"),
        (ERDDAP + "M5,2020-01-01T00:00:00Z,9,99,5,150,30,10,1", "mixes places .station_id M4, M5"),
    ],
)
def test_refusals(tmp_path, text, cause):
    with pytest.raises(InputError, match=cause):
        read_site(save(tmp_path, text))


@pytest.mark.parametrize(("heights", "kept"), [([2.0, 9.99, 9.99, 2.1], 0), ([8.4, 9.99, 10.3, 8.9], 1)])
def test_a_height_of_9_99_is_a_code_unless_a_storm_surrounds_it(tmp_path, heights, kept):
    hs_m = HS_M.copy()
    hs_m[10:14] = heights
    site, _ = read_noting(save(tmp_path, record_rows(TIMES, hs_m, TE_S)))
    assert (site.hs_m == 9.99).sum() == kept
