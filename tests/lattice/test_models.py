import json
import math
import re
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

import realoptions as ro
from realoptions.errors import InputError
from tests.lattice.helpers import lattice, parse, worth


def limits(result):
    return {(x.option, x.year): (x.above, x.below) for x in result.boundary.thresholds}


def test_option_to_wait():
    result = ro.value("option-to-wait")
    assert result.options == pytest.approx({"invest": 600, "wait": 772.727}, abs=5e-4)
    assert (result.decision, result.flexibility.fixed_value) == ("wait", pytest.approx(600))
    # Now: 11 P - 1600 = (16.5 P - 1600) / 2.2. Next year: 11 P = 1600.
    now = (1600 - 1600 / 2.2) / 3.5
    assert limits(result) == {
        ("invest", 0): (pytest.approx(now), None),
        ("invest", 1): (pytest.approx(1600 / 11), None),
    }
    found = ro.breakeven("option-to-wait", "price_today")
    assert (found.value, found.wins) == (pytest.approx(now), "above")


def test_producing_field():
    assert worth(ro.load("producing-field", strategy="no options")) == pytest.approx(404.049, abs=5e-4)
    result = ro.value("producing-field")
    assert result.value == pytest.approx(444.933, abs=5e-4)
    # A third of the value must cover 40; or the value must be below the 100 offered.
    assert limits(result) == {
        ("buy out", 5): (pytest.approx(120), None),
        ("sell", 5): (None, pytest.approx(100)),
    }


@pytest.mark.parametrize(
    ("dates", "published"), [("", 4.4867), ("every: 0.02, ", 4.4778), ("at: 1, ", 3.8443)]
)
def test_put_is_within_1e_4_with_the_default_steps(dates, published):
    model = ro.parse(ro.load("american-put").text.replace("{kind:", "{" + dates + "kind:"))
    assert worth(model) == pytest.approx(published, abs=1e-4)


def test_break_even_of_an_american_option_is_its_boundary_today():
    found = ro.breakeven("american-put", "spot", between=(25, 40))
    assert found.value == pytest.approx(limits(ro.value("american-put"))["exercise", 0][1], rel=2e-3)
    assert (found.status, found.jumps) == ("found", False)


def test_lattice_plan_and_graph_agree_on_value_and_policy():
    years, up, price = 4, math.exp(0.3), 110
    p = (1.05 / 1.12 - 1 / up) / (up - 1 / up)
    nodes = {(t, j): price * up ** (2 * j - t) for t in range(years + 1) for j in range(t + 1)}

    graph = nx.DiGraph()
    for (t, j), level in nodes.items():
        graph.add_node((t, j), kind="decision", name=f"y{t}", level=level)
        graph.add_edge((t, j), ("built", t, j), name="build", payoff=(level - 100) / 1.05**t)
        graph.add_edge((t, j), ("move", t, j), name="wait")
        if t < years:
            graph.add_node(("move", t, j), kind="chance")
            graph.add_edge(("move", t, j), (t + 1, j + 1), name="up", probability=p)
            graph.add_edge(("move", t, j), (t + 1, j), name="down", probability=1 - p)

    step = {"price": {"process": "geometric", "volatility": 0.3, "risk_free": 0.05, "payout": 0.12}}
    stages = [
        {
            "name": f"y{t}",
            "committed": True,
            "observes": step if t else {},
            "options": {"build": {"cash": {t: "price - 100"}, "final": True}, "wait": {}},
        }
        for t in range(years + 1)
    ]
    plan = parse({"base_year": 0, "discount_rate": 0.05, "parameters": {"price": price}, "stages": stages})

    result = ro.value(lattice(years=years, price=price, payout=0.12))
    builds = {(t, j) for (t, j), level in nodes.items() if level > limits(result)["build", t][0]}
    assert {t for t, _ in builds} == {1, 2, 3, 4}  # so the case has early exercise in it
    for other in (plan, graph):
        assert ro.value(other).options == pytest.approx(result.options, rel=1e-12)
        solution = ro.load(other).solution
        tree, found, pending = solution.tree, set(), [(0, 0, 0)]
        for node, t, j in pending:
            for edge in tree.edges_of(node):
                label = tree.label(edge)
                found |= {(t, j)} if label == "build" and solution.chosen[edge] else set()
                pending.append((tree.child[edge], t + (label in ("up", "down")), j + (label == "up")))
        assert found == builds


def test_closing_is_reported_rather_than_shrinking_and_then_closing():
    options = {
        "shrink": {"kind": "contract", "by": 0.5, "proceeds": 30, "at": 1},
        "sell": {"kind": "abandon", "proceeds": "60 * scale", "at": 1},
    }
    result = ro.value(lattice(steps_per_year=None, options=options))
    assert limits(result) == {("sell", 1): (None, pytest.approx(60))}


def test_forecast_by_year_is_a_yield_when_it_declines_evenly():
    """Cash that pays a tenth of what is left each year is a payout of 1/9, at whole years."""
    cash = {2030 + t: 10 * 0.9 ** (t - 1) * 1.08**t for t in range(1, 4)} | {2034: 72.9 * 1.08**4}
    top = {"base_year": 2030, "discount_rate": 0.08}
    model = lattice(top, price=None, forecast=cash, volatility=None, up=1.5, down=0.8)
    assert worth(model) == pytest.approx(worth(lattice(payout=1 / 9, volatility=None, up=1.35, down=0.72)))


def test_formulas_see_price_year_and_scale():
    options = {
        "double": {"kind": "expand", "by": 1, "at": 2030},
        "sell": {"kind": "abandon", "proceeds": "scale * price + 21 * (year - 2029)", "at": 2031},
    }
    assert worth(lattice({"base_year": 2030}, options=options)) == pytest.approx(200 + 42 / 1.05)


def test_after_lets_a_permit_be_sold_before_building():
    options = {
        "permit": {"kind": "invest", "cost": 1, "at": 0},
        "build": {"kind": "invest", "cost": 1e6, "at": 2},
        "sell": {"kind": "abandon", "proceeds": 21, "at": 1, "after": "permit"},
    }
    model = lattice(options=options)
    result = ro.value(model)
    assert (result.value, result.boundary.never) == (pytest.approx(19), ("build",))
    assert worth(model.following("invest at once")) == pytest.approx(100 - 1 - 1e6 / 1.05**2)


def test_best_fixed_plan_picks_the_best_date():
    """Investing in year t is worth 100 / 1.02^t - 70 / 1.05^t today."""
    options = {"build": {"kind": "invest", "cost": 70, "every": 1}}
    by_year = [100 / 1.02**t - 70 / 1.05**t for t in range(31)]
    fixed = ro.value(lattice(years=30, steps_per_year=None, payout=0.02, options=options)).flexibility
    assert fixed.fixed_value == pytest.approx(max(by_year))
    assert fixed.fixed_plan == {f"year {np.argmax(by_year)}": "build"}


def test_compare_gives_the_outcomes_of_each_strategy():
    optimal, at_once, _ = ro.compare("option-to-wait").strategies
    assert optimal.distribution.values == pytest.approx([0, 1700 / 1.1])
    assert at_once.distribution.values == pytest.approx([200 + 1100 / 1.1 - 1600, 200 + 3300 / 1.1 - 1600])
    assert (optimal.p_loss, at_once.p_loss) == (0, pytest.approx(0.5))
    assert (optimal.capital, at_once.capital) == pytest.approx((800 / 1.1, 1600))
    for profile in ro.compare("producing-field").strategies:
        assert profile.distribution.mean == pytest.approx(profile.value)


def test_trials_may_differ_in_dates_and_some_may_be_invalid():
    options = {"build": {"kind": "invest", "cost": 100, "until": "lease"}}
    model = lattice({"parameters": {"lease": 2, "sigma": 0.3}}, volatility="sigma", options=options)
    trials = {
        "lease": np.array([3, 1, 3, 9, 1.5, 3, 3]),
        "sigma": np.array([0.2, 0.3, 0.4, 0.3, 0.3, 0.01, -1]),
    }
    values = model.appraise(trials, strict=False).value
    alone = [worth(model.with_parameters({name: x[i] for name, x in trials.items()})) for i in range(3)]
    assert values[:3] == pytest.approx(alone)
    assert np.isnan(values[3:]).all()
    with pytest.raises(InputError, match=r"volatility of at least .* with sigma = 0.01"):
        model.appraise({"sigma": np.array([0.3, 0.01])})


def test_value_command(run, tmp_path):
    text = run("value", "option-to-wait", "--plot", tmp_path / "chart.svg").stdout
    assert "Choose wait" in text
    assert "above 249.4" in text
    assert "invest: above" in (tmp_path / "chart.svg").read_text()
    data = json.loads(run("value", "option-to-wait", "--set", "price_today=300", "--json").stdout)
    assert (data["value"], data["decision"], data["leaves"]) == (pytest.approx(1700), "invest", 2)
    assert run("value", "producing-field", "--csv").stdout.startswith("option,after,built,year,above,below\n")
    assert "need a lattice" in run("value", "wildcatter", "--csv", ok=False).stderr
    assert "this is a lattice" in run("outcomes", "option-to-wait", ok=False).stderr


def test_render_shows_values_and_choices(run, tmp_path):
    def drawn(*arguments):
        run("render", *arguments, "-o", tmp_path / "lattice.dot")
        return (tmp_path / "lattice.dot").read_text()

    assert "300.0<BR/><B>1,700</B><BR/>invest" in drawn("option-to-wait")
    assert drawn("american-put", "--depth", 4).count("<BR/><B>") == 15
    assert "<BR/>buy out" not in drawn("producing-field", "--subtree", "buy out")
    assert (
        "Did you mean 'buy out'"
        in run("render", "producing-field", "--subtree", "buyout", "-o", "x.svg", ok=False).stderr
    )


def test_names_stay_text_in_pictures(run, tmp_path):
    path = tmp_path / "odd.yaml"
    path.write_text(lattice({"name": "<b>$x^$"}, options={"<&> $a^$": {"kind": "invest", "cost": 100}}).text)
    run("render", path, "-o", tmp_path / "nodes.svg")
    run("value", path, "--plot", tmp_path / "chart.svg")
    for picture in ("nodes.svg", "chart.svg"):
        assert "&lt;&amp;&gt; $a^$" in (tmp_path / picture).read_text()


def test_the_files_in_the_manual_give_the_boundaries_it_describes():
    manual = (Path(__file__).parents[2] / "docs" / "lattices.md").read_text(encoding="utf-8")
    _, staged, running = (ro.value(ro.parse(text)) for text in re.findall(r"(?s)```yaml\n(.*?)```", manual))
    assert {x.option for x in staged.boundary.thresholds} == {"permit", "build", "grow", "sell"}
    assert running.boundary.thresholds[0].year == 2029  # the tariff's last year


def test_an_option_out_of_reach_is_not_said_to_be_useless():
    assert "never best to use build at a project value from a twentieth" in str(ro.value(lattice(price=1)))


def test_sensitivity_finds_where_investing_takes_over_from_waiting(run):
    assert "249.35" in run("sensitivity", "option-to-wait", "price_today=100:400", "--json").stdout
