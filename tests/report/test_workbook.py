import json

import openpyxl
import pytest
import yaml

import realoptions as ro
from realoptions.reports.content import audit as report_audit
from realoptions.reports.content import flows as report_flows
from tests.plans.brute_force import random_plan
from tests.plans.dated_brute_force import random_dated_plan
from tests.report.helpers import (
    HOSTILE,
    PENGUIN_AT_150,
    headline,
    hostile_plan,
    large_plan,
    recalculated,
    row_of,
    summary,
    texts,
    written,
)

pytestmark = pytest.mark.filterwarnings("ignore:.*no park is left to sell")  # random plans do that

GAMBLE = """format: 1
tree:
  chance: toss
  branches: {never: {p: 0, payoff: -1e9}, win: {p: 0.3, payoff: 9}, lose: {p: rest, payoff: 1}}
"""
MODELS = {
    "penguin": lambda: ro.load("penguin-belmullet", {"tariff_high": 150}),
    "options": lambda: ro.load("size-or-wait"),
    "wildcatter": lambda: ro.load("wildcatter"),
    "strategy": lambda: ro.load("size-or-wait", strategy="cautious"),
    "averse": lambda: ro.load("wildcatter", risk_tolerance=100),
    "averse to an outcome that cannot happen": lambda: ro.load(ro.parse(GAMBLE), risk_tolerance=5),
    "averse to cost": lambda: ro.load("wildcatter", rule="expected-value-minimization", risk_tolerance=50),
    "worst case": lambda: ro.load("wildcatter", rule="maxi-min"),
    "hostile": hostile_plan,
    "cut short": lambda: large_plan(8),
    **{f"random {n}": lambda n=n: ro.parse(json.dumps(random_plan(n))) for n in (5, 16, 20, 26)},
    "unknown pace": lambda: ro.load("hidden-pace"),
    "unknown in a tree": lambda: ro.load("seismic-test"),
    "loan": lambda: ro.load("geared-park"),
    **{f"dated {n}": lambda n=n: ro.parse(json.dumps(random_dated_plan(n))) for n in range(4)},
}
# The workbook, the start of a row of Inputs, and what is typed into it.
EDITS = {
    "probability": ("options", ("auction", "generous"), 0.9),
    "rate": ("options", ("Discount rate", None, 0.08), 0.12),
    "rate with an unknown": ("unknown pace", ("Discount rate", None, 0.08), 0.06),
    "too much": ("wildcatter", ("Reading", "diffuse"), 0.9),
    "negative rest": ("wildcatter", ("Reading", "closed"), 0.9),
}


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    folder, paths = tmp_path_factory.mktemp("workbooks"), {}
    for name, model in MODELS.items():
        with pytest.MonkeyPatch.context() as patch:
            if name == "cut short":
                patch.setattr(report_flows, "MAX_ROWS", 100)
                patch.setattr(report_audit, "MAX_PATHS", 200)
            paths[name] = written(model(), folder / f"{name}.xlsx")
    return paths


@pytest.fixture(scope="module")
def computed(files, tmp_path_factory):
    books = {name: openpyxl.load_workbook(path) for name, path in files.items()}
    for name, (base, start, typed) in EDITS.items():
        books[name] = openpyxl.load_workbook(files[base])
        row_of(books[name]["Inputs"], *start)[2].value = typed
    return recalculated(books, tmp_path_factory.mktemp("office"))


@pytest.mark.parametrize("name", MODELS)
def test_libreoffice_finds_the_products_value_and_every_stored_result(files, computed, name):
    assert headline(computed[name]) == pytest.approx(ro.value(MODELS[name]()).value, rel=1e-9, abs=1e-9)
    assert summary(computed[name], "Difference") == 0
    for sheet in openpyxl.load_workbook(files[name], data_only=True):
        stored, found = (
            {x.coordinate: x.value for row in book.iter_rows() for x in row if x.value not in (None, "")}
            for book in (sheet, computed[name][sheet.title])
        )
        close = {
            k: x if isinstance(x, str) else pytest.approx(x, rel=1e-9, abs=1e-3) for k, x in stored.items()
        }
        assert found == close, sheet.title


def test_the_headlines_are_the_published_ones(computed):
    assert headline(computed["penguin"]) == pytest.approx(PENGUIN_AT_150, abs=0.01)
    assert headline(computed["wildcatter"]) == pytest.approx(22.5)
    assert row_of(computed["wildcatter"]["Outcomes"], None, "Mean under the policy")[
        3
    ].value == pytest.approx(22.5)


def test_the_summary_names_the_settings(computed):
    assert summary(computed["worst case"], "Decision rule") == "maxi-min"
    assert summary(computed["strategy"], "Strategy followed") == "cautious"
    assert summary(computed["averse"], "Risk tolerance") == "100"


def test_the_random_plans_abandon_parks(files):
    books = [openpyxl.load_workbook(path) for name, path in files.items() if name.startswith("random")]
    assert sum(any("change on leaving" in text for text in texts(book)) for book in books) >= 2


@pytest.mark.parametrize(("name", "change"), [("probability", {"p_generous": 0.9}), ("rate", {"rate": 0.12})])
def test_a_changed_input_gives_what_the_product_gives(computed, name, change):
    expected, book = ro.value(ro.load("size-or-wait", change)), computed[name]
    assert {x: summary(book, x) for x in expected.options} == pytest.approx(expected.options, rel=1e-9)
    assert summary(book, "Difference") == round(expected.value - headline(computed["options"])) != 0
    assert summary(book, "Probabilities sum to 100%") == "OK"
    assert row_of(book["Outcomes"], None, "Mean under the policy")[3].value == pytest.approx(expected.value)


def test_a_changed_rate_is_right_under_every_truth(computed):
    model = yaml.safe_load(ro.load("hidden-pace").text) | {"discount_rate": 0.06}
    expected, book = ro.value(model).value, computed["rate with an unknown"]
    assert summary(book, "Difference") != 0
    assert headline(book) == pytest.approx(expected, rel=1e-9)
    assert row_of(book["Outcomes"], None, "Mean under the policy")[3].value == pytest.approx(expected)


def test_an_attitude_to_risk_over_unknowns_gets_no_formulas(tmp_path):
    book = openpyxl.load_workbook(written(ro.load("seismic-test", risk_tolerance=100), tmp_path / "a.xlsx"))
    assert "Rollback" not in book.sheetnames
    assert "An attitude to risk over unknowns cannot be laid out" in " ".join(texts(book))


def test_the_decision_follows_the_inputs(computed):
    assert [summary(computed[name], "First choice") for name in ("options", "rate")] == ["large", "wait"]


@pytest.mark.parametrize("name", ["too much", "negative rest"])
def test_probabilities_that_do_not_sum_to_one_are_flagged(computed, name):
    assert summary(computed[name], "Probabilities sum to 100%").startswith("No")
    assert row_of(computed[name]["Inputs"], None, "Sum")[3].value == "Wrong"


def test_hostile_names_stay_text(files, computed):
    book = openpyxl.load_workbook(files["hostile"])
    cells = [x for sheet in book for row in sheet.iter_rows() for x in row if isinstance(x.value, str)]
    for name in HOSTILE:
        assert {x.data_type for x in cells if x.value.strip() == name} == {"s"}
        assert name in map(str.strip, texts(computed["hostile"]))
    assert not [x for x in cells if x.hyperlink and x.hyperlink.target]
    assert summary(computed["hostile"], "Probabilities sum to 100%") == "OK"


@pytest.mark.parametrize("name", ["penguin", "unknown pace"])
def test_the_guide_covers_every_sheet(files, name):
    book = openpyxl.load_workbook(files[name])
    listed = {row[0] for row in book["Live and fixed"].iter_rows(values_only=True)}
    assert set(book.sheetnames) - listed == {"Live and fixed"}


def test_a_tree_that_is_cut_short_says_so(files):
    said = " ".join(texts(openpyxl.load_workbook(files["cut short"])))
    assert "of its 510 nodes are live" in said
    assert "too large" not in " ".join(texts(openpyxl.load_workbook(files["penguin"])))
