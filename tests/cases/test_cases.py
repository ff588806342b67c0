"""Ordinary models that the first release got wrong, each with a right value worked out apart from it.

The other files of this kind lie in the `cases` folders beside the tests of their topics.
"""

import json
import math
import random
import re
from pathlib import Path

import openpyxl
import pytest
from pytest import approx

import realoptions as ro
from realoptions.views.numbers import chance, chances

HERE = Path(__file__).parent


def said(result):
    return " ".join(result.stdout.split())


@pytest.mark.parametrize("settings", [(), ("--set", "p_unclear=0.5000001")], ids=["merging", "apart"])
def test_a_reading_adds_the_same_whether_or_not_its_outcomes_merge(run, settings):
    text = said(run("information", HERE / "inconclusive-reading.yaml", *settings))
    adds = float(re.search(r" reading [\d.]+ ([\d.]+) ", text)[1])
    assert adds == approx(0.3 * 90 + 0.4 * 10 - 11, abs=0.01)


def test_a_printed_threshold_takes_in_the_recombined_price():
    means = ro.compare(HERE / "threshold.yaml").table.set_index("name")["mean"]
    assert means["printed"] == approx(means["optimal"]) == approx(18.34, abs=0.005)


def test_the_earlier_of_two_exits_holds():
    assert ro.value(HERE / "two-exits.yaml").value == approx(-51)


def test_a_long_reverting_step_has_the_variance_of_its_process():
    deviation = 0.25 * math.sqrt((1 - math.exp(-2 * 0.4 * 4)) / (2 * 0.4))
    assert ro.value(HERE / "long-reverting-step.yaml").value == approx(70 * (math.exp(deviation) - 1) / 2)
    with pytest.warns(ro.InputWarning, match="one sure outcome"):
        ro.value(ro.load(HERE / "long-reverting-step.yaml", {"price": 140}))


def test_a_price_kept_for_life_points_to_forecasts(run):
    assert re.search(
        "line 17: 'price' moves.*`forecasts`", run("value", HERE / "price-kept-for-life.yaml").stderr
    )


def test_chances_with_only_labels_for_names_may_be_one_event(run):
    assert "may be one event, and knowing it would then add 5." in said(
        run("information", HERE / "labels.yaml")
    )


def test_a_fault_below_a_branch_of_probability_zero_does_no_harm(run):
    result = ro.sweep(HERE / "zero-branch.yaml", "prior", (0, 1), points=5)
    assert result.values == approx([0, -25, -50, -75, -100])
    assert json.loads(run("sensitivity", HERE / "zero-branch.yaml", "prior=0:1", "--json").stdout)["points"]


@pytest.fixture
def costs(tmp_path):
    text = (HERE / "cost.yaml").read_text(encoding="utf-8").replace("payoff: 200", "payoff: delay")
    more = "parameters: {delay: 200}\nuncertainty: {delay: {distribution: normal, sd: 20}}\n"
    (file := tmp_path / "supplier.yaml").write_text(text + more, encoding="utf-8")
    return file


@pytest.mark.parametrize(
    "command",
    ["value", "compare", "compare --profiles", "outcomes", "sensitivity", "montecarlo", "information"],
)
def test_costs_are_never_called_npv_or_a_loss(run, costs, command):
    name, *flags = command.split()
    text = said(run(name, costs, *flags))
    assert "costs, so lower is better" in text
    assert not re.search("NPV|Chance of loss|Capital", text)


def test_nor_are_they_in_a_chart_or_a_report(costs, tmp_path):
    assert ro.plot(ro.compare(costs)).axes[0].get_xlabel().startswith("Cost")
    ro.report(costs, tmp_path / "report.html")
    page = re.sub(r"data:[^\"]*", "", (tmp_path / "report.html").read_text(encoding="utf-8"))
    ro.report(costs, tmp_path / "report.xlsx")
    cells = " ".join(
        str(x) for sheet in openpyxl.load_workbook(tmp_path / "report.xlsx") for x in sheet.values
    )
    assert "Expected cost" in page
    assert not re.search(r"\bNPV\b|\bLoss\b", page + cells)


def test_thirds_are_shown_to_sum_to_100(run):
    assert re.findall(r"[\d.]+%", said(run("outcomes", HERE / "percent.yaml"))) == ["66.7%", "33.3%", "100%"]


@pytest.mark.parametrize("seed", range(50))
def test_shown_shares_sum_to_100_and_each_is_off_by_under_a_digit(seed):
    draw = random.Random(seed)
    weights = [draw.choice([1, 1, 1, 2]) for _ in range(draw.randint(2, 5))]
    shares = [x / sum(weights) for x in weights]
    shown = [float(x.removesuffix("%")) for x in chances(shares)]
    assert sum(shown) == approx(100, abs=1e-9)
    assert shown == approx([100 * x for x in shares], abs=0.0999)


def test_what_is_not_certain_never_reads_as_certain():
    assert [chance(x) for x in (0, 1e-7, 0.99999, 1)] == ["0%", "1e-05%", "99.9%", "100%"]


def test_a_name_that_begins_with_a_tilde_is_a_name(run, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert "no such file" in run("value", "~$tree.yaml", ok=False).stderr
    Path("~$tree.yaml").write_bytes((HERE / "percent.yaml").read_bytes())
    assert ro.value("~$tree.yaml").value == approx(10)
