"""Each fault is put into the Penguin plan, and must be reported with its file, line and cause."""

import codecs

import pytest

import realoptions as ro
from tests.plans.helpers import cash_plan

PENGUIN = ro.bundled()["penguin-belmullet"].read_text()


def edited(old, new):
    assert old in PENGUIN
    return PENGUIN.replace(old, new, 1), PENGUIN[: PENGUIN.index(old)].count("\n") + 1


@pytest.mark.parametrize(
    ("old", "new", "lines_on", "cause"),
    [
        ("life_years: 20", "life_yeras: 20", 0, "unknown key 'life_yeras'. Did you mean 'life_years'?"),
        ("stages:", "stage:", 0, "Did you mean 'stages'?"),
        ("upkeep * mw", "upkep * mw", 0, "unknown variable 'upkep'. Did you mean 'upkeep'?"),
        ("capex.moorings}", "capex.mooring}", 0, "Did you mean 'capex.moorings'?"),
        ("tariff: none}", "tariff: yerly}", 0, "Did you mean 'yearly'?"),
        ("  cpi: 2%", "  cpi: 2%\n  cpi: 3%", 1, "duplicate key 'cpi'"),
        ("      cost:\n", "      cost:\n        third: {p: 60%}\n", 0, "sum to 1.1"),
        ("      market:\n", "      market:\n        third: {p: rest}\n", 0, "only one outcome"),
        ("p_high: 50%", "p_high: 50", 0, "write 50% or 0.5"),
        ("p_high: 50%", "p_high: -0.1", 0, "between 0 and 100%"),
        ("early_rate: 8%", "early_rate: 8", 0, "write 8% or 0.08"),
        ("late_rate: 6%", "late_rate: 1", 0, "write 1% or 0.01"),
        ("cpi: 2%", "cpi: 2", 0, "write 2% or 0.02"),
        ("max_availability: 98%", "max_availability: 98", 0, "write 98% or 0.98"),
        ("fast_progress: 0.85", "fast_progress: 85", 0, "write 85% or 0.85"),
        ("upkeep * mw", "upkeep / (mw - 25)", 0, "division by zero"),
        ("upkeep * mw", "min(upkeep, 1 / (mw - 25))", 0, "division by zero"),
        ("upkeep * mw", "sqrt(upkeep - 300000)", 0, "cost=optimistic"),
        ("upkeep * mw", "upkeep * 9 ** 9 ** 9 ** 9", 0, "too large"),
        ("upkeep * mw", "upkeep ^ 2", 0, "write **"),
        ("upkeep * mw", "__import__('os').getcwd()", 0, "holds only numbers"),
        ("upkeep * mw", "().__class__.__bases__", 0, "holds only numbers"),
        ("upkeep * mw", "mx(1, 2)", 0, "Did you mean 'max'?"),
        ("upkeep * mw", "-" * 500 + "1", 0, "nest more than"),
        ("upkeep * mw", "1 + " * 600 + "1", 0, "longer than"),
        ("upkeep * mw", "!!python/object/apply:os.getcwd []", 0, "not allowed"),
        ("tariff_low: 70", "tariff_low: 70,5", 0, "a point for decimals"),
        ("tariff_low: 70", "tariff_low: 70 EUR", 0, "cannot read"),
        ("tariff_low: 70", "tariff_low: 70#5", 0, "cannot read"),
        ("tariff_low: 70", "tariff_low:", 0, "has no value"),
        ("tariff_low: 70", "tariff_low: .nan", 0, "cannot read"),
        ("tariff_low: 70", "tariff_low: [70]", 0, "not a list"),
        ("converter: 2500000", "converter: 2,500,000", 0, "a comma ends the value"),
        ("2018: 4, 2020: 6", "2020: 4, 2018: 6", 0, "2018 follows 2020"),
        ("2022: 20", "2019: 20", 0, "2019 is before 2020 in stage 'pilot'"),
        ("2030: 100", "2330: 100", 0, "years from base_year"),
        ("2022: 20", "2022.5: 20", 0, "not a year"),
        ("2022: 20", "2022: -20", 0, "zero or more"),
        ("life_years: 20", "life_years: -20", 0, "between 1 and"),
        ("name: arrays", "name: pilot", 0, "two stages"),
        ("  unit_mw: 1", "\tunit_mw: 1", 0, "tab"),
        ("format: 1", "format: 2", 0, "Upgrade"),
        ("  cpi: 2%", "  cpi: 2%\n  mw: 3", 1, "set by the farm"),
        ("is optimistic and", "is optimistc and", 0, "Did you mean 'optimistic'?"),
        ("cost is optimistic", "market is high", 0, "not yet revealed"),
        ("pilot.learning is fast", "arrays.learning is fast", 0, "not yet revealed"),
        ("pilot.learning is fast", "learning is fast", 0, "Say which"),
        ("    pilot: build", "    pilot: build if converter < 3e6 else stop", 0, "before it is set"),
        ("    pilot: build", "    pilot: biuld", 0, "Did you mean 'build'?"),
        ("    pilot: build", "    pilto: build", 0, "Did you mean 'pilot'?"),
    ],
)
@pytest.mark.filterwarnings("ignore:.*the range .*% is read as")  # of a share typed without its %
def test_a_fault_is_placed_and_explained(old, new, lines_on, cause):
    text, line = edited(old, new)
    with pytest.raises(ro.InputError) as caught:
        ro.check(ro.parse(text, "plan.yaml"))
    assert str(caught.value).startswith(f"plan.yaml, line {line + lines_on}: ")
    assert cause in str(caught.value)


def test_a_variable_unset_on_one_path_names_that_path():
    text, _ = edited(", upkeep: 446378", "")
    with pytest.raises(ro.InputError, match="'upkeep' is not set on the path pilot=build > cost=pessimistic"):
        ro.value(ro.parse(text))


def test_probabilities_must_sum_to_one_within_rounding():
    stage = "- {name: s, observes: {c: {a: {p: %s}, b: {p: %s}, c: {p: %s}}}, cash: {0: 3}}"
    assert ro.value(cash_plan(stage % (0.333, 0.333, 0.333))).value == pytest.approx(3)
    with pytest.raises(ro.InputError, match=r"line 6: the probabilities sum to 0\.99, not 1"):
        ro.value(cash_plan(stage % (0.33, 0.33, 0.33)))


def test_all_of_a_files_faults_come_in_one_message():
    text = (
        PENGUIN.replace("unit_mw", "unit_wm").replace("every: 7", "evry: 7").replace("2018: 4", "2018: 4 +")
    )
    with pytest.raises(ro.InputError) as caught:
        ro.parse(text)
    assert len(str(caught.value).splitlines()) == 3


def test_a_misspelt_assignment_is_warned_of():
    text, line = edited("set: {tariff: 130", "set: {tarif: 130")
    with pytest.warns(ro.InputWarning, match=f"line {line}: 'tarif' is set but never used.*mean 'tariff'"):
        ro.parse(text)


def test_the_branch_of_a_condition_that_is_not_taken_does_no_harm():
    assert ro.value(cash_plan("- {name: s, cash: {0: 5 if x == 0 else 1 / x}}", "{x: 0}")).value == 5


def test_words_that_yaml_would_turn_into_booleans_stay_names():
    result = ro.value(
        cash_plan("- {name: on, committed: yes, options: {no: {cash: {0: off}}, null: {}}}", "{off: 2}")
    )
    assert (result.options, result.policy[0].decision) == ({"no": 2, "null": 0}, "on")


@pytest.mark.parametrize(
    "written", ["1e6", "1E+6", "1_000_000", "1000000.", "'1e6'", "1e8%", "2e6 × 50 %", "−1e6 * -1"]
)
def test_ways_to_write_a_million(written):
    assert cash_plan("- {name: s, cash: {0: x}}", f"{{x: {written}}}").parameters == {"x": 1e6}


@pytest.mark.parametrize(
    "save",
    [
        lambda text: codecs.BOM_UTF8 + text.encode(),
        lambda text: text.encode("utf-16"),
        lambda text: text.encode("utf-16-be"),
        lambda text: text.replace("\n", "\r\n").encode(),
        lambda text: f"---\n{text}...\n".encode(),
        lambda text: text.replace("cpi: 2%", "cpi:\t2%\t# a tab is only white space here").encode(),
    ],
)
def test_files_as_people_save_them(tmp_path, save):
    (tmp_path / "plan.yaml").write_bytes(save(PENGUIN))
    assert ro.value(tmp_path / "plan.yaml") == ro.value("penguin-belmullet")


def test_a_plan_past_the_size_limit_is_refused():
    stage = "- {name: s%d, cash: {0: x}, reveals: {c: {a: {p: 0.5, x: 2 * x}, b: {p: 0.5, x: 2 * x + 1}}}}"
    with pytest.raises(ro.InputError, match=r"too large.*the limit is 10,000,000"):
        ro.value(cash_plan("\n".join(stage % i for i in range(60)), "{x: 1}"))


def test_nested_aliases_are_refused():
    text = "a0: &a0 [1, 1]\n" + "".join(f"a{i + 1}: &a{i + 1} [*a{i}, *a{i}, *a{i}]\n" for i in range(60))
    with pytest.raises(ro.InputError, match=r"line 1\d: with its aliases written out"):
        ro.parse(text)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "is empty"),
        ("- 1", "not a model"),
        ("a: &a [*a]", "needs a finished"),
        ("format: 1\n---\nformat: 1", "second YAML document"),
        ("format: 1\nname: \x07", "control character"),
        ("format: 1\nparameters: {a: 1\ntree: {}", "bracket opened on line 2"),
        ("format: 1\ndiscount_rate: 0\nstages: []", "cannot be empty"),
        ("format: 1\ndiscount_rate: 0\nstages: [{name: s, build: {2020: 1}}]", "no `farm`"),
        ("format: 1\ndiscount_rate: 0\nstages: [{name: s, final: true}, {name: t}]", "never reached"),
        ("format: 1\ndiscount_rate: 0\nstages: [{name: s, cash: {1: 1}, options: {a: {}}}]", "inside one"),
        ("format: 1\nstages: [{name: s}]", "'discount_rate' is missing"),
    ],
)
def test_files_that_are_not_whole_plans(text, cause):
    with pytest.raises(ro.InputError, match=cause):
        ro.parse(text)


def test_no_break_spaces_are_spaces():
    assert ro.value(ro.parse(PENGUIN.replace(" ", "\xa0"))).options == ro.value(ro.parse(PENGUIN)).options


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("format: 1\n", "", "Begin the file with `format: 1`"),
        ("{2016: 3,", "{2016:3,", "Put a space after the colon"),
        ("{2016: 3, 2018: 4, 2020: 6}", "13", "'build' must give each year its figure"),
        ("tariff_low: 70", "tariff_low: 70 EUR", "Leave out units"),
        ("  unit_mw: 1", "  construction: [30, 70]", "'construction' is 30"),
        ("  unit_mw: 1", "  tax: 25%", "'tax' must be a mapping .* Its keys are: rate, "),
        ("upkeep * mw", "1% * capex", "Did you mean 'capex.total'"),
        ("p_high: 50%", "p_high: 125%", r"must be between 0 and 100%\.$"),
        pytest.param("EUR", "[" * 20_000 + "]" * 20_000, "a hundred brackets", id="brackets"),
    ],
)
def test_a_slip_gets_its_remedy(old, new, cause):
    with pytest.raises(ro.InputError, match=cause):
        ro.value(ro.parse(edited(old, new)[0]))


@pytest.mark.parametrize("formula", ["2 * tariff_low", "cpi", "nan"])
def test_a_setting_may_use_only_the_parameters_above_it(formula):
    with pytest.raises(ro.InputError, match=r"--set tariff_low: .* nor a parameter written above"):
        ro.load("penguin-belmullet", {"tariff_low": formula})
