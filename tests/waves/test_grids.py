"""The M4 table and the Pelamis matrix, written in other ways, give what the clean files give."""

import numpy as np
import pytest
from openpyxl import Workbook

from realoptions.errors import InputError, InputWarning
from realoptions.waves.energy import annual_energy
from realoptions.waves.readers import read_device, read_site
from tests.waves.helpers import M4, PELAMIS, cells_of, save


def turned(rows, corner=None):
    rows = [list(row) for row in zip(*rows, strict=True)]
    rows[0][0] = corner or rows[0][0]
    return rows


def relabelled(rows, corner=None, height=str, period=str, value=str):
    head, *body = rows
    return [
        [head[0] if corner is None else corner, *(period(float(cell)) for cell in head[1:])],
        *([height(float(row[0])), *(value(float(cell)) for cell in row[1:])] for row in body),
    ]


def with_totals(rows, label):
    head, *body = rows
    body = [[*row, sum(map(int, row[1:]))] for row in body]
    return [
        [*head, label],
        *body,
        [label, *(sum(int(row[k]) for row in body) for k in range(1, len(head) + 1))],
    ]


def with_open_ends(rows):
    ranged = relabelled(
        rows, height=lambda h: f"{h - 0.25}-{h + 0.25}", period=lambda t: f"{t - 0.5} – {t + 0.5} s"
    )
    ranged[0][1], ranged[0][-1] = "<1.5", f">={float(rows[0][-1]) - 0.5}"
    ranged[1][0], ranged[-1][0] = "≤ 0.75", f"{float(rows[-1][0]) - 0.25}+"
    return ranged


def with_axis_titles(rows):
    height, period = rows[0][0].split(" / ")
    return [["", "", period], ["", "", *rows[0][1:]], [height, *rows[1]], *(["", *row] for row in rows[2:])]


LAYOUTS = {
    "turned": lambda rows: turned(rows, " \\ ".join(rows[0][0].split(" / ")[::-1])),
    "turned, corner kept": turned,
    "highest first": lambda rows: [rows[0], *rows[:0:-1]],
    "blank for zero": lambda rows: [["" if cell == "0" else cell for cell in row] for row in rows],
    "dash for zero": lambda rows: [["-" if cell == "0" else cell for cell in row] for row in rows],
    "upper case": lambda rows: [[cell.upper() for cell in row] for row in rows],
    "titles": lambda rows: [
        ["Bouée M4, 55° N 10° W, depth 236 ft"],
        ["Years", 2007, 2008],
        [],
        *rows,
        ["Source", 2012],
    ],
    "dated titles": lambda rows: [["Wave height", "M4"], ["Date", "2024-01-05", "Hs"], *rows],
    "totals": lambda rows: with_totals(rows, "Total"),
    "bare totals": lambda rows: with_totals(rows, ""),
    "indented": lambda rows: [[], *(["", "", *row] for row in rows)],
    "axis titles": with_axis_titles,
    "ranges": with_open_ends,
    "turned ranges": lambda rows: turned(with_open_ends(rows)),
    "intervals": lambda rows: relabelled(rows, height=lambda h: f"({h - 0.25}, {h + 0.25}]"),
    "cm": lambda rows: relabelled(rows, rows[0][0].replace("(m)", "[cm]"), height=lambda h: h * 100),
    "ft": lambda rows: relabelled(rows, rows[0][0].replace("(m)", "(feet)"), height=lambda h: h / 0.3048),
}


def assert_same_as_clean(site_path, device_path):
    site, device, clean_site, clean_device = (
        read_site(site_path),
        read_device(device_path),
        read_site(M4),
        read_device(PELAMIS),
    )
    assert site.hours == pytest.approx(clean_site.hours)
    assert device.kw == pytest.approx(clean_device.kw)
    for found, clean in ((site, clean_site), (device, clean_device)):
        assert found.hs_m.edges == pytest.approx(clean.hs_m.edges)
        assert found.te_s.centres == pytest.approx(clean.te_s.centres)


@pytest.mark.parametrize("layout", LAYOUTS)
def test_layouts(tmp_path, layout):
    assert_same_as_clean(
        *(save(tmp_path, LAYOUTS[layout](cells_of(path)), name=path.name) for path in (M4, PELAMIS))
    )


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
@pytest.mark.parametrize("delimiter", [";", "\t"])
def test_encodings_and_decimal_commas(tmp_path, encoding, delimiter):
    def written(path):
        rows = LAYOUTS["titles"](with_open_ends(cells_of(path)))
        rows = [[str(cell).replace(".", ",").replace("≤", "<") for cell in row] for row in rows]
        return save(tmp_path, rows, delimiter, encoding, path.name)

    assert_same_as_clean(written(M4), written(PELAMIS))


def test_spaced_text(tmp_path):
    texts = {path.name: "Site 4\n" + path.read_text().replace(",", "   ") for path in (M4, PELAMIS)}
    assert_same_as_clean(*(save(tmp_path, text, name=name) for name, text in texts.items()))


def test_workbooks(tmp_path):
    for path in (M4, PELAMIS):
        book = Workbook()
        for row in with_axis_titles(relabelled(cells_of(path), None, float, float, lambda x: x or None)):
            book.active.append(row)
        book.save(tmp_path / path.stem)
    assert_same_as_clean(tmp_path / M4.stem, tmp_path / PELAMIS.stem)


@pytest.mark.parametrize("value", [lambda h: h / 8760, lambda h: h / 87.6, lambda h: f"{h / 87.6} %"])
def test_fractions_and_percent(tmp_path, value):
    assert_same_as_clean(save(tmp_path, relabelled(cells_of(M4), value=value)), PELAMIS)


def test_a_table_that_is_not_a_year_is_scaled(tmp_path):
    with pytest.warns(InputWarning, match="sum to 26301.*scaled"):
        site = read_site(save(tmp_path, relabelled(cells_of(M4), value=lambda h: 3 * h)))
    assert site.hours == pytest.approx(read_site(M4).hours * 8760 / 8767)


@pytest.mark.parametrize(("unit", "per_kw"), [("W", 1000), ("MW", 0.001)])
def test_power_units_are_read_or_asked_for(tmp_path, unit, per_kw):
    rows = relabelled(cells_of(PELAMIS), value=lambda kw: kw * per_kw)
    assert_same_as_clean(M4, save(tmp_path, [[f"Power ({unit}) of the 750 kW Pelamis"], *rows]))
    with pytest.raises(InputError, match="--device-power-unit"):
        read_device(save(tmp_path, rows))
    assert read_device(save(tmp_path, rows), power_unit=unit.lower()).rated_kw == pytest.approx(750)


def test_a_rating_in_the_title_is_not_the_unit_of_the_cells(tmp_path):
    with pytest.raises(InputError, match="a note names MW"):
        read_device(save(tmp_path, [["Rated power (MW)", 0.75], *cells_of(PELAMIS)]))


def test_an_unnamed_period_is_asked_for(tmp_path):
    path = save(tmp_path, relabelled(cells_of(M4), "Hs / T"))
    with pytest.raises(InputError, match=r"Te, Tp or Tz.*--site-period"):
        read_site(path)
    assert read_site(path, period="Tp").te_s.centres[0] == 0.857
    assert read_site(path, period="tz", te_per_tz=1.4).te_s.centres[0] == 1.4


def test_unnamed_centimetres_are_asked_for(tmp_path):
    path = save(tmp_path, relabelled(cells_of(M4), "Hs/Tz", height=lambda h: h * 100))
    with pytest.raises(InputError, match="--site-height-unit"):
        read_site(path)
    assert read_site(path, height_unit="cm").hs_m.centres[0] == 0.5


def test_axes_that_could_be_either_are_asked_for(tmp_path):
    path = save(tmp_path, ",8,9\n8,100,200\n9,300,400")
    with pytest.raises(InputError, match="--device-rows"):
        read_device(path, period="te")
    assert read_device(path, period="te", rows="period").power_kw(8, 9) == 300


def test_site_and_device_in_tp_meet_cell_for_cell(tmp_path):
    site = read_site(save(tmp_path, relabelled(cells_of(M4), "Hs/Tp")))
    device = read_device(save(tmp_path, relabelled(cells_of(PELAMIS), "Hs/Tp")), outside="zero")
    kwh = site.hours[:24, :13] * device.kw
    assert annual_energy(site, device).gross_mwh == pytest.approx(kwh.sum() / 1000)


def test_uneven_ranges_keep_their_edges(tmp_path):
    device = read_device(save(tmp_path, "Hs/Te,<6,6-8,8-14\n0-1,10,20,30\n1-5,40,50,60"))
    assert device.power_kw(np.array([0.99, 1, 1.1]), np.array([5.9, 7.9, 8.1])).tolist() == [10, 50, 60]


def test_a_device_from_a_sam_library(tmp_path):
    path = save(
        tmp_path,
        "Name,Technology Type,Power\nUnits,,kW\n[0],device_tech_type,lib_wave_power_matrix\n"
        "Float,Buoy,[0.0;6.5;7.5][0.25;1;2][0.75;3;4]\n\nFlap,Surge,[0.0;6.5;7.5][0.25;10;20][0.75;30;40]\n",
    )
    assert read_device(path, name="flap").power_kw(0.75, 6.5) == 30
    assert read_device(path, name="Float").rated_kw == 4
    with pytest.raises(InputError, match=r"holds Float, Flap.*--device-name"):
        read_device(path)
    with pytest.raises(InputError, match="Did you mean 'Float'"):
        read_device(path, name="Flaot")


@pytest.mark.parametrize(
    ("row", "column", "cell", "cause"),
    [
        (3, 4, "4o", "line 4: '4o' is not a number"),
        (3, 4, "-999", "line 4: '-999' is not a number of 0 or more"),
        (1, 0, "O.5", "line 2: the row labelled 'O.5'"),
        (3, 0, "", "line 4: the row with no label"),
        (3, 0, "1.0", "line 4: the bins '1.0' and '1.0' repeat"),
        (0, 1, "one", "line 1: 'one' is not a bin"),
        (0, 4, "03-Apr", "line 1: '03-Apr' is not a bin"),
        (0, 14, "more", "line 1: the column labelled 'more'"),
    ],
)
def test_a_bad_cell_is_named(tmp_path, row, column, cell, cause):
    rows = cells_of(M4)
    rows[row][column] = cell
    with pytest.raises(InputError, match=cause):
        read_site(save(tmp_path, rows))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Hs/Te,5,6\n1,0,0\n2,,", "zero or blank"),
        ("Hs,Te,depth\n1,5,100\n2,6,200\n3,7,300", "no column of times"),
        ("Dear reader", "no wave data found"),
    ],
)
def test_files_without_a_table(tmp_path, text, cause):
    with pytest.raises(InputError, match=cause):
        read_site(save(tmp_path, text))
