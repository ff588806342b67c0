import json
import shutil
from collections import defaultdict

import numpy as np
import openpyxl
import pytest

import realoptions as ro
from realoptions.reports.content.costs import expected_costs
from realoptions.reports.content.inputs import inputs_of
from realoptions.reports.content.tree import explorer
from tests.plans.brute_force import random_plan
from tests.report.helpers import summary, texts, written
from tests.silver.helpers import chance, decision, edge, silver

pytestmark = pytest.mark.filterwarnings("ignore:.*no park is left to sell")  # random plans do that

UNUSED = """format: 1
discount_rate: 0
stages:
  - {name: only, set: {unused: 1}, cash: {2030: 5}}
"""


def digest(*arguments, **options):
    return inputs_of(ro.load(*arguments, **options)).sha256


@pytest.mark.parametrize("seed", [0, 3, 5, 10, 16, 19, 20, 25, 26])
def test_the_cash_flows_at_each_node_add_up_to_its_value(seed):
    plan = ro.parse(json.dumps(random_plan(seed)))
    found = explorer(plan)
    values = [twig.value for twig in found.sketch.twigs]
    assert found.flows["present_value"].sum(axis=1) == pytest.approx(values, rel=1e-9, abs=1e-3)
    index, end = next(
        (i, x) for i, x in reversed(list(enumerate(found.sketch.twigs))) if x.kind == "terminal"
    )
    years = ro.cashflow(plan, [plan.solution.tree.label(edge) for edge in end.edges]).years
    expected = years.set_index("year")["net"].reindex(found.years, fill_value=0)
    np.testing.assert_allclose(found.flows["net"][index], expected, atol=1e-3)


def test_the_hash_follows_every_setting():
    hashes = [
        digest("wildcatter"),
        digest("wildcatter", {"drilling": 71}),
        digest("wildcatter", {"drilling": 72}),
        digest("wildcatter", strategy="drill only if closed"),
        digest("wildcatter", risk_tolerance=100),
        digest("wildcatter", rule="maxi-min"),
        digest(ro.parse(ro.load("wildcatter").text + "# a comment")),
        digest(ro.to_networkx("wildcatter")),
        digest(ro.to_networkx(ro.load("wildcatter", {"drilling": 71}))),
        *(digest(ro.parse(silver(decision(edge("a", 1)), decision(edge("a", 2))), tree=n)) for n in (1, 2)),
    ]
    assert len(set(hashes)) == len(hashes)
    assert digest("wildcatter", {"drilling": 71, "test_cost": 9}) == digest(
        "wildcatter", {"test_cost": "9", "drilling": "71"}
    )


def test_the_hash_follows_data_files_and_not_their_folder(tmp_path):
    original = ro.bundled()["fleet-trial"]
    copy = shutil.copytree(original.parent, tmp_path / "elsewhere") / original.name
    before = inputs_of(ro.load(copy))
    assert before.sha256 == digest(original)
    assert len(before.data_files) == 3
    for path in before.data_files:
        saved = path.read_bytes()
        path.write_bytes(saved + b"\n")
        assert digest(copy) != before.sha256
        path.write_bytes(saved)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_the_hash_ignores_how_the_model_was_saved(tmp_path, encoding):
    (path := tmp_path / "copy.yaml").write_text(ro.load("wildcatter").text, encoding, newline="\r\n")
    assert digest(path) == digest("wildcatter")


def test_no_break_even_asks_for_fresh_simulations():
    model = ro.load("fleet-100")
    slow = model.simulated_inputs
    assert {"unit_count", "tugs", "failure_scale", "access_limit_m"} <= slow
    assert not {"tariff", "rate", "steel_per_t"} & slow


@pytest.mark.parametrize("extension", ["html", "XLSX"])
def test_the_command_passes_warnings_to_the_reader_without_the_authors_folders(run, tmp_path, extension):
    (model := tmp_path / "plan.yaml").write_text(UNUSED)
    result = run("report", model, "-o", output := tmp_path / f"report.{extension}")
    assert result.stderr.count("never used") == 1
    said = (
        output.read_text("utf-8") if extension == "html" else " ".join(texts(openpyxl.load_workbook(output)))
    )
    assert "plan.yaml, line 4: " in said
    assert tmp_path.name not in said


def test_the_command_takes_settings(run, tmp_path):
    run("report", "wildcatter", "--set", "test_cost=5", "-o", tmp_path / "a.xlsx")
    book = openpyxl.load_workbook(tmp_path / "a.xlsx", data_only=True)
    assert summary(book, "Expected value") == pytest.approx(27.5)
    assert summary(book, "Changed from the file") == "test_cost = 5"


@pytest.mark.parametrize(("name", "cause"), [("a.pdf", ".html or .xlsx"), ("no/a.xlsx", "cannot be written")])
def test_a_bad_output_is_refused(run, tmp_path, name, cause):
    assert cause in run("report", "wildcatter", "-o", tmp_path / name, ok=False).stderr
    assert not list(tmp_path.iterdir())


def test_a_silverdecisions_file_that_begins_with_a_chance_gives_the_same_page_twice(tmp_path):
    model = ro.parse(silver(chance(edge("a", 10, 0.25), edge("b", 2, "#"))))
    first, second = (written(model, tmp_path / name).read_text("utf-8") for name in ("a.html", "b.html"))
    assert first == second
    assert "The expected value is 4." in first
    assert first.count("Left out") == 3


def test_a_lattices_workbook_says_that_it_is_fixed(tmp_path):
    book = openpyxl.load_workbook(written("option-to-wait", tmp_path / "a.xlsx"))
    assert summary(book, "Value") == pytest.approx(772.727, abs=5e-4)  # Dixit and Pindyck
    assert "When to act" in book.sheetnames
    assert any("every figure in this workbook is fixed" in text for text in texts(book))


@pytest.mark.parametrize("seed", [None, 5, 16, 20, 26])  # the random plans abandon parks
def test_the_costs_are_the_mean_of_those_of_the_policys_paths(seed):
    plan = ro.load("penguin-belmullet", {"tariff_high": 150})
    plan = plan if seed is None else ro.parse(json.dumps(random_plan(seed))).following("build everything")
    expected = defaultdict(lambda: np.zeros(2))
    for path in ro.outcomes(plan, policy_only=True)["path"]:
        statement = ro.cashflow(plan, path)
        for x in statement.costs.itertuples():
            expected[x.group, x.name] += statement.probability * np.array([x.total, x.present_value])
    found = {(x.group, x.name): (x.total, x.present_value) for x in expected_costs(plan)}
    assert found
    assert found == {key: pytest.approx(sums) for key, sums in expected.items() if sums.any()}


@pytest.mark.parametrize("name", ["pelamis-50mw", "base-cost-90mw"])
def test_with_one_path_the_costs_per_mwh_are_those_of_its_cash_flow(name):
    items = ro.cashflow(name).costs.query("total != 0")
    found = {x.name: x.per_mwh for x in expected_costs(ro.load(name))}
    assert found == pytest.approx(dict(zip(items["name"], items["lcoe"], strict=True)))


def test_a_parameter_keeps_its_note_and_its_form(tmp_path):
    text = UNUSED.replace("rate: 0", "rate: r\nparameters:\n  r: 5%  # a year, real").replace(
        "set: {unused: 1}, ", ""
    )
    page = written(ro.load(ro.parse(text), {"r": "10%"}), tmp_path / "a.html").read_text("utf-8")
    assert "a year, real; changed from the file" in page
    assert "r*<td>8%<td>12%" in page


def test_the_page_of_a_strategy_says_what_the_best_policy_is_worth(tmp_path):
    model = ro.load("wildcatter", strategy={"Test?": "no test"})
    assert "With the best policy instead<dd>22.5 " in written(model, tmp_path / "a.html").read_text("utf-8")
