"""Every command and export on models with unknowns, each checked against the known value."""

import json

import openpyxl
import pytest
from pytest import approx

import realoptions as ro

MODELS = {
    "two-sites": (6_855_590.94, "strike"),
    "hidden-pace": (35384 / 2187, "revenue"),
    "seismic-test": (22.5, "drilling"),
}
pytestmark = pytest.mark.parametrize("name", MODELS)


def known(name):
    return approx(MODELS[name][0], rel=1e-9)


def test_value_compare_outcomes_and_information_agree(run, name):
    def answer(*arguments):
        return json.loads(run(*arguments, name, "--json").stdout)

    assert "no faults found" in " ".join(run("check", name).stdout.split())
    assert answer("value")["value"] == answer("information")["value"] == known(name)
    assert answer("compare")["strategies"][0]["mean"] == known(name)
    paths = ro.outcomes(name, policy_only=True)
    assert (paths["probability"].sum(), paths["npv"] @ paths["probability"]) == (approx(1), known(name))


def test_the_analyses_of_a_parameter_agree_with_valuing_afresh(name):
    parameter = MODELS[name][1]

    def at(value):
        return ro.value(ro.load(name, {parameter: value}))

    assert len({round(x, 3) for x in at(ro.breakeven(name, parameter).value).options.values()}) == 1
    bar = next(x for x in ro.tornado(name).bars if x.parameter == parameter)
    assert (bar.value_low, bar.value_high) == approx((at(bar.low).value, at(bar.high).value))
    assert ro.optimise(name, {parameter: (bar.low, bar.high)}).value == approx(
        max(bar.value_low, bar.value_high)
    )
    drawn = ro.montecarlo(name, draws=50)
    first = {x: float(values[0]) for x, values in drawn.trials.items()}
    assert drawn.knowing.values[0] == approx(ro.value(ro.load(name, first)).value)


@pytest.mark.filterwarnings("ignore:.*holds numbers only")
@pytest.mark.parametrize("suffix", ["json", "yaml", "graphml"])
def test_a_converted_file_keeps_the_value_and_says_what_it_loses(tmp_path, name, suffix):
    with pytest.warns(ro.InputWarning, match="holds no unknowns"):
        ro.convert(name, tmp_path / f"tree.{suffix}")
    assert ro.value(tmp_path / f"tree.{suffix}").value == known(name)


@pytest.mark.parametrize("merged", [False, True])
def test_a_graph_keeps_the_value(name, merged):
    assert ro.value(ro.to_networkx(name, merged=merged)).value == known(name)


def test_both_reports_give_the_value(tmp_path, name):
    ro.report(name, tmp_path / "report.xlsx")
    summary = openpyxl.load_workbook(tmp_path / "report.xlsx", data_only=True)["Summary"]
    assert next(row[1] for row in summary.values if row[0] == "Expected value") == known(name)
    ro.report(name, tmp_path / "report.html")
    shown = {"two-sites": "6,855,591", "hidden-pace": "16.1792", "seismic-test": "22.5"}[name]
    assert shown in (tmp_path / "report.html").read_text(encoding="utf-8")
