"""A parameter can switch off every stage, which leaves a tree with no branch."""

import pytest
import yaml

import realoptions as ro

PLAN = {
    "format": 1,
    "base_year": 2030,
    "discount_rate": "8%",
    "parameters": {"go": 0, "scale": 1},
    "stages": [{"name": "trial", "when": "go > 0", "cash": {2031: "scale * x"}}],
}
CERTAIN = PLAN | {"forecasts": {"x": {"expected": 10}}}
HIDDEN = PLAN | {"unknowns": {"size": {"small": {"p": 0.3, "x": 1}, "large": {"p": 0.7, "x": 2}}}}
MOVING = PLAN | {"forecasts": {"x": {"expected": 10, "volatility": 0.1}}}


@pytest.mark.parametrize("plan", [CERTAIN, HIDDEN, MOVING], ids=["certain", "hidden", "moving"])
def test_it_is_worth_nothing_and_can_be_reported(plan, run, tmp_path):
    assert ro.value(plan).value == ro.cashflow(plan).npv == 0
    model = tmp_path / "plan.yaml"
    model.write_text(yaml.safe_dump(plan))
    assert "Nothing is committed" in run("cashflow", model).output
    for output in (tmp_path / "report.html", tmp_path / "report.xlsx"):
        run("report", model, "-o", output)
        assert output.stat().st_size


def test_each_truth_keeps_its_prior():
    assert ro.outcomes(HIDDEN)["probability"].tolist() == pytest.approx([0.3, 0.7])
