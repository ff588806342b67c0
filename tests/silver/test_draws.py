"""Monte Carlo draws every random function afresh, or says that it does not."""

import pickle

import numpy as np
import pytest
from scipy import stats

import realoptions as ro
from tests.silver.helpers import CASES, decision, edge, quietly, silver

DRAWS = 4000
EXPECTED = {  # with the arguments as the manual of sd-random defines them
    "Uniform(2, 5)": stats.uniform(2, 3),
    "Exponential(2)": stats.expon(scale=2),
    "Normal(-10, 2)": stats.norm(-10, 2),
    "Pareto(3, 2)": stats.pareto(3, scale=2),
    "Weibull(2, 3)": stats.weibull_min(2, scale=3),
    "Triangular(1, 5, 2)": stats.triang(0.25, 1, 4),
    "Trapezoidal(0, 10, 2, 6)": stats.trapezoid(0.2, 0.6, 0, 10),
    "LogNormal(1, 0.5)": stats.lognorm(0.5, scale=np.e),
    "LogNormal(0, 2)": stats.lognorm(2),
    "Loglogistic(4, 3)": stats.fisk(4, scale=3),
    "Erlang(3, 2)": stats.erlang(3, scale=2 / 3),
    "Gamma(2.5, 2)": stats.gamma(2.5, scale=2),
    "Bernoulli(0.3)": stats.bernoulli(0.3),
    "Binomial(10, 0.3)": stats.binom(10, 0.3),
    "Geometric(0.25)": stats.geom(0.25, loc=-1),
    "Poisson(3.5)": stats.poisson(3.5),
    "random()": stats.uniform(),
    "random(4)": stats.uniform(0, 4),
    "randomInt(3)": stats.randint(0, 3),
    "randomInt(2, 6)": stats.randint(2, 6),
    "pickRandom([1, 2, 3])": stats.randint(1, 4),
    "10 - 2 Normal(0, 1/2)": stats.norm(10, 1),
    "Normal(1, 3) + Normal(1, 4)": stats.norm(2, 5),
    "Normal(Normal(1, 3), 4)": stats.norm(1, 5),
}


def model(code, payoff="x", top=None, **saved):
    return silver(decision(edge("go", payoff)), code=code, expressionScope={"x": 1, **saved}, top=top)


def drawn(text):
    return ro.montecarlo(quietly(ro.parse, text), draws=DRAWS).trials


def assert_follows(values, expected):
    """1.95 / sqrt(n) is the Kolmogorov-Smirnov limit at a significance of 0.1%."""
    levels = np.unique(values)
    at_most = np.searchsorted(np.sort(values), levels, side="right") / len(values)
    assert len(levels) > 1 and np.abs(at_most - expected.cdf(levels)).max() < 1.95 / np.sqrt(len(values))


@pytest.mark.parametrize("form", ["{}", "1 * ({})"])
@pytest.mark.parametrize("call", EXPECTED)
def test_each_function_alone_and_within_an_expression(call, form):
    assert_follows(drawn(model(f"x = {form.format(call)}"))["x"], EXPECTED[call])


def test_an_exponential_beside_a_normal():
    go = ro.montecarlo(quietly(ro.load, CASES / "mixed-draws.json")).options[0].before
    assert go.mean == pytest.approx(0.5 * 100 - 30, abs=3 * go.standard_error) and go.standard_error < 0.6


def test_arguments_follow_the_parameters_and_the_draws_above_them():
    text = model("sd = 1; y = Normal(0, 3); x = Normal(y, sd)", y=0)
    trials = ro.montecarlo(ro.load(quietly(ro.parse, text), {"sd": 4}), draws=DRAWS).trials
    assert_follows(trials["x"] - trials["y"], stats.norm(0, 4))


def test_a_draw_that_is_overwritten_is_the_same_wherever_it_is_read():
    trials = drawn(model("f() = Weibull(2, 3); x = f(); y = x + 1; z = f(); x = 10 x", y=2, z=2))
    assert trials["x"] == pytest.approx(10 * (trials["y"] - 1))
    assert abs(np.corrcoef(trials["x"], trials["z"])[0, 1]) < 0.06


def analysis(formula):
    variables = [{"name": "x", "formula": formula}]
    return {"sensitivityAnalysis": {"probabilistic-sensitivity-analysis": {"variables": variables}}}


def test_a_saved_analysis_replaces_the_draw_in_the_code():
    assert_follows(drawn(model("x = Normal(0, 1)", top=analysis("Poisson(3.5)")))["x"], stats.poisson(3.5))


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        (model("x = pickRandom([1, 2], [3, 1])"), "not drawn in `montecarlo`.*without weights"),
        (model("x = random() + gamma(3)"), "not drawn.*'gamma'"),
        (silver(decision(edge("go", "x"), code="x = random()", expressionScope={"x": 1})), "not drawn.*node"),
        (model("x = 1", top=analysis("Cauchy(0, 1)")), "does not use the saved formula for 'x'"),
    ],
    ids=["weights", "function", "node", "analysis"],
)
def test_what_is_not_drawn_is_warned_of(text, warning):
    with pytest.warns(ro.InputWarning, match=warning):
        assert ro.value(ro.parse(text)).value == 1


@pytest.mark.parametrize(
    "call", ["Poisson(-1)", "Binomial(2.5, 0.5)", "Triangular(0, 1, 2)", "Normal(0, -1)"]
)
def test_arguments_out_of_range_stop_only_the_drawing(call):
    opened = quietly(ro.parse, model(f"x = {call}"))
    assert ro.value(opened).value == 1
    with pytest.raises(ro.InputError, match=r"line \d+: .* cannot be drawn"):
        ro.montecarlo(opened)


def test_a_parameter_that_is_set_is_held():
    opened = ro.load(quietly(ro.parse, model("x = Poisson(3); y = Poisson(3)", y=1)), {"x": 7})
    with pytest.warns(ro.InputWarning, match="x is held"):
        assert ro.montecarlo(pickle.loads(pickle.dumps(opened)), draws=50).before.mean == 7


def test_a_tree_file_says_which_draws_it_loses(tmp_path):
    opened = quietly(ro.parse, model("x = Poisson(3); y = Exponential(2)", y=1))
    with pytest.warns(ro.InputWarning, match="no distribution for x"):
        ro.convert(opened, tmp_path / "tree.yaml")
    assert_follows(ro.montecarlo(tmp_path / "tree.yaml", draws=DRAWS).trials["y"], stats.expon(scale=2))
