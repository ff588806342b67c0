import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

import realoptions as ro
from realoptions.exchange.silver.deep_json import parse_json
from tests.silver.helpers import CASES, END, chance, decision, deep, edge, quietly, silver, worth

GAMBLES = decision(
    edge("wide", -1, to=chance(edge("up", 11, 0.25), edge("down", -3, "#"))),
    edge("narrow", 0, to=chance(edge("up", 2, "#"), edge("down", 1, "#"))),
)
BY_RULE = {  # wide pays 10 or -4, with mean -0.5; narrow pays 2 or 1
    "expected-value-maximization": 1.5,
    "expected-value-minimization": -0.5,
    "maxi-min": 1,
    "maxi-max": 10,
    "mini-min": -4,
    "mini-max": 2,
}
REPAIRS = decision(edge("patch", [2, 3]), edge("replace", [6, 5]))


@pytest.fixture
def saved(tmp_path):
    def save(text, encoding="utf-8"):
        (tmp_path / "tree.json").write_text(text, encoding=encoding)
        return tmp_path / "tree.json"

    return save


@pytest.mark.parametrize("rule", BY_RULE)
def test_rules_as_saved_and_as_given(rule, run, saved):
    assert worth(silver(GAMBLES, top={"rule": rule})) == BY_RULE[rule]
    path = saved(silver(GAMBLES, top={"rule": "max-max"}))
    assert json.loads(run("value", path, "--rule", rule, "--json").stdout)["value"] == BY_RULE[rule]


def test_rules_apply_to_any_tree_or_plan(run):
    assert ro.value(ro.load("wildcatter", rule="maxi-max")).value == 200
    assert ro.value(ro.load(ro.load("wildcatter"), rule="mini-min")).value == -80
    best = ro.outcomes("penguin-belmullet")["npv"].max()
    assert ro.value(ro.load("penguin-belmullet", rule="maxi-max")).value == pytest.approx(best)
    assert "Did you mean 'maxi-min'" in run("value", "wildcatter", "--rule", "maximin", ok=False).stderr
    assert "two payoffs" in run("value", "wildcatter", "--rule", "min-max", ok=False).stderr
    assert "no tree 2" in run("value", "wildcatter", "--tree", 2, ok=False).stderr


@pytest.mark.parametrize(
    ("weight", "score", "criteria"), [(1, 1, [2, 3]), ("1/4", 3.5, [6, 5]), ("Infinity", -2, [2, 3])]
)
def test_two_criteria(weight, score, criteria):
    text = silver(REPAIRS, payoffNames=["Cost", "Years"], defaultCriterion1Weight=weight)
    model = ro.parse(text, rule="min-max")
    assert ro.value(model).value == score
    assert model.criteria == dict(zip(["Cost", "Years"], criteria, strict=True))


def test_a_score_of_zero_is_not_stopping():
    tree = decision(edge("balanced", [2, 2]), edge("dear", [5, 4]))
    assert ro.value(ro.parse(silver(tree), rule="min-max")).if_started is None


def test_tied_options_share_the_criteria():
    model = ro.load(ro.parse(silver(REPAIRS), rule="min-max"), {"criterion1_weight": 0.5})
    assert model.criteria == {"criterion 1": 4, "criterion 2": 4}
    assert model.basis == "score = -0.5 × criterion 1 + 1 × criterion 2"
    with pytest.raises(ro.InputError, match="file's path"):
        ro.load(model, rule="maxi-min")


def test_several_trees(run, saved):
    path = saved(silver(GAMBLES, REPAIRS))
    first, second = run("value", path, "--json"), run("value", path, "--tree", 2, "--json")
    assert (json.loads(first.stdout)["value"], json.loads(second.stdout)["value"]) == (1.5, 6)
    assert "holds 2 trees" in first.stderr and not second.stderr
    for number in (0, 3):
        assert f"no tree {number}" in run("value", path, "--tree", number, ok=False).stderr


def test_files_from_before_version_0_7():
    old = {"SilverDecisions": "0.5.0", "code": "a = 4", "trees": [decision(edge("x", "a"))]}
    assert worth(json.dumps(old)) == 4


def test_stored_results_are_never_read():
    stale = {"expected-value-maximization": {"payoff": ["99"]}, "payoff": ["99"]}
    tree = decision({**edge("x", "a"), "computed": stale}, computed=stale, expressionScope={"a": 99})
    assert worth(silver(tree, code="a = 1", expressionScope={"a": 99})) == 1


def test_a_random_variable_takes_its_saved_draw_and_the_rest_is_recomputed():
    code = "draw() = pickRandom([1, 2])\nx = draw()\nx = 10 x\ny = x + 1"
    tree = decision(edge("go", "y + z"), code="z = Normal(0, 1)", expressionScope={"z": "-1 1/2"})
    with pytest.warns(ro.InputWarning, match="draws '[xz]' at random") as warned:
        model = ro.parse(silver(tree, code=code, expressionScope={"x": 20, "y": 99}))
    assert len(warned) == 2
    assert (ro.value(model).value, ro.value(ro.load(model, {"x": 10})).value) == (19.5, 9.5)
    with pytest.raises(ro.InputError, match="no saved draw for 'x'"):
        ro.parse(silver(tree, code=code))


def test_draws_and_saved_ranges_become_uncertainty():
    ranges = [{"name": name, "min": 1, "max": 3} for name in ("a", "deleted")]
    analyses = {
        "sensitivity-analysis": {"variables": ranges},
        "probabilistic-sensitivity-analysis": {"variables": [{"name": "c", "formula": "Normal(5, 2)"}]},
    }
    data = {"code": "a = 2; b = Triangular(0, 4, 1); c = 5", "expressionScope": {"b": 2}}
    text = silver(decision(edge("x", "a + b + c")), top={"sensitivityAnalysis": analyses}, **data)
    found = quietly(ro.parse, text).uncertainty
    assert [end.text for end in found["a"]] == ["1", "3"]
    assert {key: x.text for key, x in found["b"].given.items()} == {"low": "0", "high": "4", "mode": "1"}
    assert (list(found), found["c"].distribution) == (["a", "b", "c"], "normal")


def test_hashes_share_what_is_left():
    tree = chance(edge("a", 8, "#"), edge("b", 100, "p"), edge("c", 4, " # "), edge("d", 0, 0.25))
    assert worth(silver(tree, code="p = 1/4")) == 25 + 2 + 1
    nothing_left = chance(*(edge("", 1, p) for p in (0.1, 0.2, 0.7)), edge("", 9, "#"), edge("", 9, "#"))
    assert worth(silver(nothing_left)) == pytest.approx(1)


@pytest.mark.parametrize("hashes", [1, 2])
@pytest.mark.parametrize(("p", "message"), [(-0.1, "between 0 and 100%"), (0.6, "less than nothing")])
def test_a_negative_probability_beside_a_hash_is_an_error_also_in_a_sweep(hashes, p, message, run, saved):
    tree = chance(edge("a", 1, "p"), edge("b", 2, 0.5), *[edge("", 3, "#")] * hashes)
    with pytest.raises(ro.InputError, match=message):
        worth(silver(tree, code=f"p = {p}"))
    path = saved(silver(tree, code="p = 0.2"))
    assert message in run("value", path, "--set", f"p={p}", ok=False).stderr
    assert (
        message in run("sensitivity", path, f"p={min(p, 0.2)}:{max(p, 0.2)}", "--points", 2, ok=False).stderr
    )


def test_blank_and_repeated_names_are_numbered():
    named_end = {**END, "name": "done"}
    tree = decision(edge("a\nb", 1), edge("a b", 2), edge("", 3), edge("", 4, to=named_end), edge("<<", 5))
    options = ro.value(ro.parse(silver(tree))).options
    assert options == {"a b": 1, "a b (2)": 2, "branch 3": 3, "done": 4, "<< (5)": 5}


def test_a_blank_branch_takes_the_name_of_the_node_it_leads_to(run):
    assert ro.value(CASES / "blank-branches.json").options == {"Insure": -5, "Self-insure": -10}
    assert "Choose Insure" in run("value", CASES / "blank-branches.json").stdout
    oil = chance(edge("wet", 4, "#"), edge("dry", 0, "#"), name="Oil")
    alike = decision(edge("", 1, to=oil), edge("", 2, to=oil), edge(" ", 3, to={**oil, "name": "Gas"}))
    assert ro.value(ro.parse(silver(alike))).options == {"branch 1": 3, "branch 2": 4, "Gas": 5}


def test_a_tree_5000_nodes_deep(run, saved):
    assert json.loads(run("value", saved(deep(5000)), "--set", "step=2", "--json").stdout)["value"] == 10_000


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_encodings(encoding, saved):
    text = silver(decision(edge("NAME", 1))).replace("NAME", "zażółć").replace("\n", "\r\n")
    assert ro.value(saved(text, encoding)).options == {"zażółć": 1}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (silver(GAMBLES)[:-40], "cut short"),
        (silver(GAMBLES).replace('"wide",', '"wide"'), "line 11: not valid JSON"),
        (silver(GAMBLES) + "{}", "not valid JSON"),
        (silver(), "holds no tree"),
        (silver(END), "lone terminal"),
        (silver(decision(edge(to=chance(name="Oil")))), "chance node 'Oil' has no branches"),
        (silver(decision(edge(to=None))), "is missing"),
        (silver({**GAMBLES, "type": "decison"}), "Did you mean 'decision'"),
        (silver(chance(edge())), "probability must be a number"),
        (silver(chance(edge(p=0.5), edge(p=0.4))), "sum to 0.9"),
        (silver(GAMBLES, code=7), "'code' must be text"),
        (silver(GAMBLES, code="a[1] = 2"), "only `name = value`"),
        (silver(GAMBLES, top={"rule": "best"}), "no rule 'best'"),
    ],
    ids=lambda text: text[-20:],
)
def test_broken_files(text, message):
    with pytest.raises(ro.InputError, match=message):
        worth(text)


_JSON = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats(allow_nan=False) | st.text(),
    lambda inner: st.lists(inner) | st.dictionaries(st.text(), inner),
    max_leaves=10,
)


@given(_JSON, st.sampled_from([None, 1]), st.booleans())
def test_json_is_read_as_the_standard_library_reads_it(value, indent, escaped):
    assert parse_json(json.dumps(value, indent=indent, ensure_ascii=escaped), "") == value


def test_no_damage_to_one_character_gives_a_traceback():
    text, refused = json.dumps(json.loads(silver(chance(edge("a", "x", "#")), code="x=1"))), 0
    for position in range(len(text)):
        for stray in ("", "]", '"', "1"):
            try:
                quietly(worth, text[:position] + stray + text[position + 1 :])
            except ro.InputError:
                refused += 1
    assert refused > len(text)


@pytest.mark.parametrize(
    "command", ["compare", "outcomes", "check", "breakeven prize", "sensitivity", "information"]
)
def test_other_commands_open_the_chosen_tree(command, run, saved):
    bet = decision(edge("bet", -2, to=chance(edge("win", "prize", "#"), edge("lose", 0, "#"))), edge("pass"))
    path, (name, *rest) = (
        saved(silver(END, bet, code="prize = 10", top={"rule": "mini-min"})),
        command.split(),
    )
    result = run(name, path, *rest, "--tree", 2, "--rule", "expected-value-maximization", "--json")
    assert json.loads(result.stdout) and not result.stderr
