"""Parameters from a spreadsheet, and back."""

import json
import shutil
import subprocess

import click
import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

import realoptions as ro
from realoptions.cli import main
from realoptions.reports.content.inputs import inputs_of

MODEL = """\
format: 1
parameters:
  prize: 1000      # what a "win" pays
  p_win: 50%
  stake: prize / 4
  fee: -1 / 3
  rebate: 2
uncertainty:
  prize: {distribution: triangular, low: 700, mode: 1000, high: 1600}
  p_win: [p_win - 0.1, 70%]
  rebate: {distribution: normal, sd: 1}
tree:
  chance: toss
  branches:
    win: {p: p_win, payoff: prize - stake + fee + rebate}
    lose: {p: rest, payoff: fee + rebate - stake}
"""


@pytest.fixture
def model():
    return ro.parse(MODEL)


@pytest.fixture
def sheet(tmp_path):
    def saving(content):
        if isinstance(content, str):
            (file := tmp_path / "in.csv").write_text(content, encoding="utf-8")
            return file
        book = openpyxl.Workbook()
        for row in content:
            book.active.append(row)
        book.save(file := tmp_path / "in.xlsx")
        return file

    return saving


def edit(file, title="Parameters", **cells):
    book = openpyxl.load_workbook(file)
    for address, value in cells.items():
        book[title][address] = value
    book.save(file)


def digest(model):
    return inputs_of(model).sha256


@pytest.mark.parametrize(
    "content",
    [
        "parameter,value\nprize,1200.5\np_win,0.625\n",
        'Our case\n\nParameter,Value (EUR),Source\nMoney\nPrize,"€1,200.50",2024 bid\nP win,62.5%,\nUs\n',
        "sep=;\nname;unit;value;owner\nprize;EUR;1.200,50;Ann\np_win;%;62,5 %;Bo\n",
        "note\tvalue\tparameter\n\t1 200,5\tprize\n\t0,625\tp_win\n",
        "parameter,Bid\nprize,1200.5\np_win,62.5%\nstake,prize / 4\n",
        [[], [None, "Parameters", "Values"], [None, "prize", 1200.5], [None, "p_win", "62.5%", None, 7]],
    ],
)
def test_each_way_of_saving_gives_the_same_values(model, sheet, content):
    changed = ro.load(model, inputs=sheet(content))
    assert changed.changed == {"prize", "p_win"}
    assert ro.value(changed).value == pytest.approx(0.625 * 1200.5 - 1200.5 / 4 - 1 / 3 + 2)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("parameter,value\nprise,1\n", "line 2, cell A2: 'prise' is not a parameter. Did you mean 'prize'"),
        ([["parameter", "value"], [], ["prise", 1]], "sheet Sheet, cell A3: 'prise' is not a parameter"),
        ([["parameter", "value"], ["prize", "=2*600"]], "cell B2: B2 is a formula with no stored result"),
        ([["parameter", "value"], ["prize", "1.200"]], "cell B2: '1.200' may hold a decimal mark"),
        ([["parameter", "value"], ["prize", True]], "cell B2: 'True' is not a number"),
        ("parameter,value\nprize,900\nPrize,800\n", "cell A3: 'prize' is given again, after row 2"),
        ("parameter,value\n,900\n", "cell A2: this row has a value, but names no parameter"),
        ("parameter,value\nprize,1,200\n", "line 2: the row has more cells"),
        ("parameter,value\np_win,0.4\nfee,1\nprize;900\n", "cell A4: a parameter and its value are not in"),
        ("parameter,value\nprize,1.2k\n", "cell B2: .* Write the number in full"),
        ("parameter,value\nprize,800-900\n", "a range under `low` and `high`"),
        ("parameter,value\nprize,#N/A\n", "'#N/A' is not a number"),
        ("parameter,value\nprize,-\n", "'-' is not a number"),
        (
            "parameter,value\nprize,2 * stake\n",
            "cell B2: 'stake' is neither a number nor a parameter written above",
        ),
        ("parameter,value,unit\np_win,0.6,%\n", "may be a percentage or a share"),
        ("parameter,value,low,high\nfee,1,2,0\n", "`low` is 2, which is above `high`"),
        ("parameter,value,low,high\nfee,1,0,\n", "cell D2: give 'fee' both"),
        ("parameter,value,Value\nfee,1,2\n", "both head the column `value`"),
        ("parameter,low,high\nfee,1,2\n", "no column is headed `value`"),
        ("prize,900\nfee,1\n", "no row has the headings"),
        ("parameter,value\n", "no parameter is listed"),
        ("parameter,value\n" + "x,1\n" * 6000, "over 5,000 rows"),
    ],
    ids=lambda x: str(x)[:40],
)
def test_a_fault_names_its_cell(model, sheet, content, words):
    with pytest.raises(ro.InputError, match=words):
        ro.load(model, inputs=sheet(content))


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("parameter,value\np_win,60\n", "cell B2: p_win is read as 6000%, in place of 50%"),
        ("parameter,value\nprize,1.2\n", "read as 1.2, in place of 1000"),
        ("parameter,value\nprize,+10%\n", "cell B2: .* not as a change to 1000"),
        ("parameter,value,unit\nprize,900,k€\n", "'k€' does not scale it"),
        ("parameter,value\nprize,\nfee,-1\n", "'prize' has no value here"),
        ("parameter,value,hihg\nprize,900,1000\n", "only `value` is read, and not 'hihg'"),
        ("parameter,value,note\nrebate,1,5\n", "cell C2: 1,5 is read as two cells"),
        ("parameter,value,low,high\nrebate,2,1,3\n", "replaces the normal distribution"),
        ("parameter,value,low,high\nfee,1,2,3\n", "outside its range"),
    ],
)
def test_a_doubt_is_a_warning_that_the_model_keeps(model, sheet, content, words):
    with pytest.warns(ro.InputWarning, match=words) as met:
        changed = ro.load(model, inputs=sheet(content))
    assert list(changed.reading_warnings) == [str(x.message) for x in met]


def test_low_and_high_move_a_range_and_a_distribution(model, sheet):
    changed = ro.load(model, inputs=sheet("parameter,value,low,high\nprize,1300,400,1900\np_win,,,90%\n"))
    ends = {x.name: x.ends for x in inputs_of(changed).parameters}
    assert (ends["prize"], ends["p_win"]) == ((400, 1900), (0.4, 0.9))
    mean_prize = (400 + 1300 + 1900) / 3  # the peak has moved with the value
    assert ro.montecarlo(changed, draws=20_000).knowing.mean == pytest.approx(
        mean_prize / 4 + 5 / 3, rel=0.01
    )


@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
@pytest.mark.parametrize("name", [None, *ro.bundled()])
def test_a_sheet_given_back_unedited_changes_nothing(model, tmp_path, name, suffix):
    model = ro.load(name) if name else model
    if not model.definitions:
        with pytest.raises(ro.InputError, match="has no parameters"):
            ro.write_inputs(model, tmp_path / f"in.{suffix}")
        return
    ro.write_inputs(model, file := tmp_path / f"in.{suffix}")
    back = ro.load(model, inputs=file)
    assert (back.changed, back.revised, back.parameters) == (set(), set(), model.parameters)


@pytest.mark.filterwarnings("ignore::realoptions.InputWarning")
@given(st.floats(-1e18, 1e18, allow_subnormal=False), st.booleans(), st.sampled_from(["csv", "xlsx"]))
def test_any_value_survives_the_sheet(tmp_path_factory, number, as_percentage, suffix):
    model, file = ro.parse(MODEL), tmp_path_factory.mktemp("sheet") / f"in.{suffix}"
    changed = model.with_parameters({"fee": f"{number:.6f}%" if as_percentage else number})
    ro.write_inputs(changed, file)
    assert ro.load(model, inputs=file).parameters == pytest.approx(changed.parameters, rel=1e-14, abs=0)


def test_an_edited_report_is_given_back_and_its_hash_follows_each_cell(model, tmp_path):
    issued = model.with_parameters({"p_win": "60%"})
    ro.report(issued, file := tmp_path / "report.xlsx")
    hashes = [digest(ro.load(model, inputs=file))]
    assert hashes == [digest(issued)]
    for cells in ({"B2": 1200}, {"D3": 0.8}, {"E2": "a firm quote"}):
        edit(file, **cells)
        hashes.append(digest(back := ro.load(model, inputs=file)))
    assert len(set(hashes)) == 4
    assert ro.value(back).value == pytest.approx(0.6 * 1200 - 300 - 1 / 3 + 2)  # the stake has followed
    ro.report(back, again := tmp_path / "again.xlsx")
    assert digest(ro.load(model, inputs=again)) == hashes[-1]


def test_a_workbook_saved_by_libreoffice_gives_its_formulas_and_warns_of_other_edits(model, tmp_path):
    if not (office := shutil.which("soffice")):
        pytest.skip("needs LibreOffice")
    ro.report(model, file := tmp_path / "report.xlsx")
    edit(file, B2="=2*600")
    rows = openpyxl.load_workbook(file)["Inputs"].iter_rows()
    edit(file, "Inputs", **{next(row[2].coordinate for row in rows if row[1].value == "win"): 0.9})
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = [office, profile, "--headless", "--convert-to", "xlsx", "--outdir", tmp_path / "saved", file]
    subprocess.run(command, check=True, capture_output=True)
    with pytest.warns(ro.InputWarning, match="only Parameters is read"):
        back = ro.load(model, inputs=tmp_path / "saved" / "report.xlsx")
    assert (back.changed, back.revised, back.parameters["prize"]) == ({"prize"}, set(), 1200)


def test_a_copy_of_the_sheet_is_not_passed_over_in_silence(model, tmp_path):
    ro.write_inputs(model, file := tmp_path / "in.xlsx")
    book = openpyxl.load_workbook(file)
    book.copy_worksheet(book["Parameters"])
    book.save(file)
    with pytest.warns(ro.InputWarning, match="and not Parameters Copy"):
        ro.load(model, inputs=file)
    book["Parameters"].title = "Old"
    book.save(file)
    with pytest.raises(ro.InputError, match="several sheets list parameters"):
        ro.load(model, inputs=file)


def test_every_command_that_takes_set_takes_inputs():
    context = click.Context(main)
    for name in main.list_commands(context):
        flags = {flag for option in main.get_command(context, name).params for flag in option.opts}
        assert ("--set" in flags) == ("--inputs" in flags), name


def test_set_goes_over_the_sheet_and_the_sheet_is_never_overwritten(run, sheet):
    file = sheet("parameter,value\ntariff_high,120\nlate_rate,5%\n")
    given = run("value", "penguin-belmullet", "--inputs", file, "--set", "tariff_high=150", "--json")
    wanted = ro.value(ro.load("penguin-belmullet", {"tariff_high": 150, "late_rate": 0.05})).value
    assert json.loads(given.stdout)["value"] == wanted
    assert "is an input" in run("inputs", "penguin-belmullet", "--inputs", file, "-o", file, ok=False).stderr


@pytest.mark.parametrize(
    ("content", "wanted"),
    [
        ("parameter,Low,Base,High,note\nprize,800,,1200,a\n", {"Low": 800, "Base": 1000, "High": 1200}),
        (
            "parameter,value,2030,Dry\nprize,900,,800\np_win,50%,0.5,\n",
            {"value": 900, "2030": 900, "Dry": 800},
        ),
    ],
)
def test_compare_takes_a_column_for_each_case(run, sheet, tmp_path, content, wanted):
    (file := tmp_path / "bet.yaml").write_text(MODEL)
    found = json.loads(run("compare", file, "--inputs", sheet(content), "--json").stdout)["strategies"]
    values = {x["model"]: x["value"] for x in found if x["name"] == "optimal"}
    assert values == pytest.approx({f"bet: {case}": prize / 4 + 5 / 3 for case, prize in wanted.items()})


def test_each_of_several_models_takes_its_own_rows(model, sheet):
    file = sheet("parameter,value\nprize,900\ntariff_high,150\n")
    bet, farm = ro.load_cases(model, "penguin-belmullet", inputs=file)
    assert (bet.changed, farm.changed) == ({"prize"}, {"tariff_high"})
