import csv
import io
import json
import subprocess
import sys

import pytest

import realoptions as ro


def test_value_says_not_to_start_and_what_starting_would_cost(run):
    text = " ".join(run("value", "penguin-belmullet").stdout.split())
    for phrase in ("Do not start", "-26,867,030", "stop before arrays", "flexibility adds nothing"):
        assert phrase in text


def test_value_gives_the_policy_as_rules(run):
    text = run("value", "penguin-belmullet", "--set", "tariff_high=150").stdout
    assert "build arrays if cost is optimistic; otherwise stop" in text
    assert "build commercial if market is high; otherwise stop" in text
    assert "Flexibility adds 28,951,591" in text


def test_the_promised_json_keys(run):
    value = json.loads(run("value", "penguin-belmullet", "--json").stdout)
    assert (value["value"], value["leaves"], value["decision"]) == (0, 53, "stop")
    assert value["options"]["build"] == pytest.approx(-26_867_030.48)
    found = json.loads(run("breakeven", "penguin-belmullet", "tariff_high", "--json").stdout)
    assert (found["parameter"], found["value"]) == ("tariff_high", pytest.approx(132.9404))
    rows = json.loads(run("compare", "penguin-belmullet", "--json").stdout)["strategies"]
    assert {row["name"]: row["p_loss"] for row in rows}["stop after pilot"] == 1


@pytest.mark.parametrize(
    ("parameter", "phrase"),
    [("p_high", "there is no crossing"), ("tariff_high", "Break-even tariff_high = 132.9404")],
)
def test_breakeven_in_words(run, parameter, phrase):
    assert phrase in run("breakeven", "penguin-belmullet", parameter).stdout


def test_several_models_side_by_side(run):
    arguments = "compare", "penguin-belmullet", "penguin-m4", "wildcatter", "--set", "tariff_high=150"
    rows = json.loads(run(*arguments, "--strategy", "optimal", "--json").stdout)["strategies"]
    assert [row["value"] for row in rows] == pytest.approx([28_951_590.69, 0, 22.5])
    assert run(*arguments).stdout.count("Expected NPV") == 3


def test_outcomes_and_cashflow_agree_through_csv(run, tmp_path):
    run("outcomes", "penguin-belmullet", "--csv", tmp_path / "paths.csv")
    paths = list(csv.DictReader(io.StringIO((tmp_path / "paths.csv").read_text())))
    assert len(paths) == 53
    for route in (paths[6]["number"], paths[6]["path"]):
        years = list(
            csv.DictReader(io.StringIO(run("cashflow", "penguin-belmullet", "--path", route, "--csv").stdout))
        )
        assert sum(float(row["present_value"]) for row in years) == pytest.approx(float(paths[6]["npv"]))
    net = [float(row["net"]) for row in years]
    assert sum(x / (1 + float(paths[6]["irr"])) ** t for t, x in enumerate(net)) == pytest.approx(0, abs=0.01)


def test_a_path_may_name_only_where_it_leaves_the_default():
    path = ro.cashflow("penguin-belmullet", "pessimistic,arrays=build,low").path
    assert " ".join(step.partition("=")[2] for step in path) == "build pessimistic fast build fast low stop"


@pytest.mark.parametrize("name", ro.bundled())
def test_every_bundled_model_is_listed_and_a_copy_of_it_checks(run, tmp_path, name):
    assert name in run("list").stdout
    run("new", tmp_path / "copy.yaml", "--like", name)
    verdict = "there is 1 warning" if name == "fleet-100" else "no faults"  # its weather delays services
    assert verdict in " ".join(run("check", tmp_path / "copy.yaml").stdout.split())


def test_new_overwrites_nothing(run, tmp_path):
    (tmp_path / "mine.yaml").write_text("precious")
    assert "exists" in run("new", tmp_path / "mine.yaml", ok=False).stderr
    assert (tmp_path / "mine.yaml").read_text() == "precious"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("value penguin-belmulet", "Did you mean 'penguin-belmullet'?"),
        ("valu penguin-belmullet", "Did you mean 'value'?"),
        ("value .", "cannot be read"),
        ("value penguin-belmullet --set tarif_high=1", "Did you mean 'tariff_high'?"),
        ("value penguin-belmullet --set early_rate=8", "write 8% or 0.08"),
        ("value penguin-belmullet --set tariff_high", "NAME=VALUE"),
        ("value penguin-belmullet --set tariff_high=nan", "'nan' is neither a number nor a parameter"),
        ("value penguin-belmullet --strategy thesys", "Did you mean 'thesis'?"),
        ("cashflow penguin-belmullet --path 54", "1 to 53"),
        ("cashflow penguin-belmullet --path optimstic", "Did you mean 'optimistic'?"),
        ("cashflow wildcatter", "only a plan"),
        ("render wildcatter -o tree.gif", ".svg, .png, .pdf or .dot"),
        ("render wildcatter -o no/such/folder.svg", "cannot be written"),
        ("outcomes wildcatter --csv plan.yaml", "would overwrite a model"),
        ("sensitivity wildcatter --csv p_dry=0.4:0.6", "put --csv last"),
        ("compare wildcatter --csv starter", "put --csv last"),
    ],
)
def test_a_mistake_gets_a_message_and_no_traceback(run, monkeypatch, tmp_path, arguments, message):
    monkeypatch.chdir(tmp_path)
    result = run(*arguments.split(), ok=False)
    assert message in result.stderr
    assert not result.stdout
    assert not list(tmp_path.iterdir())


def test_an_interrupted_write_leaves_the_old_file(monkeypatch, tmp_path):
    def interrupt(*_):
        raise KeyboardInterrupt

    (tmp_path / "tree.dot").write_text("old")
    monkeypatch.setattr("pathlib.Path.replace", interrupt)
    with pytest.raises(KeyboardInterrupt):
        ro.render("wildcatter", tmp_path / "tree.dot")
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {"tree.dot": "old"}


def test_value_imports_no_heavy_library():
    code = (
        "import sys; from realoptions.cli import main;"
        "main(['value', 'penguin-belmullet'], standalone_mode=False);"
        "print({'pandas', 'networkx', 'scipy', 'matplotlib'} & sys.modules.keys())"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).endswith("set()\n")
