"""`farm.energy` from files. At no discount, a tariff of 1 and a life of a year, the value is the MWh."""

import json
import shutil

import numpy as np
import pytest

from realoptions.errors import InputError, InputWarning
from realoptions.loader import load
from realoptions.waves.devices import CaptureDevice
from realoptions.waves.energy import annual_energy
from realoptions.waves.readers import read_device, read_site
from tests.waves.helpers import DATA, M4, PELAMIS, record_rows, save, seasonal_record

PLAN = """\
format: 1
discount_rate: 0
parameters: {x: 20%}
farm:
  unit_mw: 0.75
  life_years: 1
  capex: {nothing: 0 * x}
  revenue: {tariff: 1}
  energy: {ENERGY}
stages:
  - name: only
    committed: true
    build: {2020: 0.75}
"""
SITE = "site: data/m4_2007_hours.csv"
PENGUIN = "device: {capture_ratio: x, width_m: 23.4, rated_kw: 1500, cut_in_m: 1, power_coefficient: 0.47336}"


@pytest.fixture
def plan(tmp_path):
    shutil.copytree(DATA, tmp_path / "data")
    return lambda energy, more="": load(
        save(tmp_path, PLAN.replace("ENERGY", energy) + more, name="plan.yaml")
    )


def value(model, **trials):
    return model.appraise({name: np.array(values) for name, values in trials.items()}).value


def test_a_matrix_with_availability_from_the_site(plan):
    model = plan(f"{SITE}, device: data\\pelamis_p1_kw.csv, availability: {{max: 98%}}, losses: x")
    assert value(model) == pytest.approx(1995.1 * (1 - 0.6588) ** 0.32 * 0.8, rel=1e-4)


def test_options_and_scale_reach_the_matrix(plan):
    device = "device: {file: data/pelamis_p1_kw.csv, outside: zero, scale: 10 * x}"
    model = plan(f"site: {{file: data/m4_2007_hours.csv, period: Tz}}, {device}, te_per_tz: 1")
    assert value(model) == pytest.approx(2 * 2452.4, abs=0.1)
    assert model.spec.farm.energy.device_at(model.scope()).kw == pytest.approx(2 * read_device(PELAMIS).kw)


def test_a_capture_ratio_varies_by_trial_and_by_outcome(plan):
    assert value(plan(f"{SITE}, {PENGUIN}"), x=[0.2, 0.25, 0.3]) == pytest.approx(
        [2332.4, 2802.8, 3234.1], abs=0.05
    )
    chance = "    reveals: {yield: {low: {p: 25%}, high: {p: rest, x: 30%}}}\n"
    assert value(plan(f"{SITE}, {PENGUIN}", chance)) == pytest.approx(0.25 * 2332.4 + 0.75 * 3234.1, abs=0.05)


def test_a_record_with_an_access_limit_that_varies(plan, tmp_path):
    site = read_site(save(tmp_path, record_rows(*seasonal_record())))
    device = "device: {capture_ratio: 30%, width_m: 20, rated_kw: 750, cut_in_m: 5 * x}"
    model = plan(f"site: file.csv, {device}, availability: {{max: 97%, access_limit_m: 10 * x}}")
    expected = [
        annual_energy(
            site, CaptureDevice(0.3, 20, 750, 5 * x), max_availability=0.97, access_limit_m=10 * x
        ).net_mwh
        for x in (0.2, 0.3)
    ]
    assert value(model, x=[0.2, 0.3]) == pytest.approx(expected)
    assert value(model) == pytest.approx(expected[0])


def test_a_matrix_of_another_size_than_the_unit(plan, tmp_path):
    save(tmp_path, "Hs/Te,1,30\n0,286,286\n20,286,286")
    with pytest.warns(InputWarning, match=r"peaks at 286 kW, but `unit_mw` is 0\.75"):
        assert value(plan(f"{SITE}, device: {{file: file.csv, rows: hs}}")) == pytest.approx(286 * 8.767)


def test_files_are_read_once(plan, tmp_path):
    model = plan(f"{SITE}, device: {{file: data/pelamis_p1_kw.csv, scale: x}}")
    shutil.rmtree(tmp_path / "data")
    assert value(model.with_parameters({"x": 1})) == pytest.approx(1995.1, abs=0.05)


def test_the_bundled_plan_equals_one_given_the_same_yields(run, tmp_path):
    text = (DATA.parent / "penguin-belmullet.yaml").read_text()
    site = read_site(M4)
    for given, ratio in (("2612.9", 0.2), ("3118.3", 0.25), ("3572.3", 0.3)):
        text = text.replace(
            given, repr(annual_energy(site, CaptureDevice(ratio, 23.4, 1500, 1, 0.47336)).gross_mwh)
        )
    given = save(tmp_path, text.replace("70.78%", str(site.storm_share(2))), name="given.yaml")
    ours, theirs = (
        json.loads(run("value", model, "--set", "tariff_high=200", "--json").stdout)
        for model in ("penguin-m4-scatter", given)
    )
    assert ours["options"] == pytest.approx(theirs["options"])
    assert ours["decision"] == "build"


@pytest.mark.parametrize(
    ("energy", "cause"),
    [
        (SITE, "line 9: give either"),
        (PENGUIN, "line 9: a `device` needs a `site`"),
        (f"gross_mwh_per_unit: 1, {SITE}, {PENGUIN}", "line 9: give either"),
        ("gross_mwh_per_unit: 1, availability: {max: 98%}", "line 9: .* needs a `storm_share`, or a `site`"),
        (f"{SITE}, {PENGUIN}, availability: {{max: 1, storm_share: 0, access_limit_m: 2}}", "not both"),
        (f"site: data/m4.csv, {PENGUIN}", "line 9: there is no file .*m4_2007_hours.csv"),
        (f"site: data/README.md, {PENGUIN}", "README.md: no wave data found"),
        (f"site: [[a]], {PENGUIN}", "line 9: expected a file's path here"),
        (f"{SITE}, {PENGUIN.replace('width_m', 'width')}", "line 9: .*Did you mean 'width_m'"),
        (f"{SITE}, {PENGUIN.replace(': x', ': 20')}", "write 20%"),
        (f"{SITE}, {PENGUIN}, te_per_tz: 12", "line 9: te_per_tz must lie between"),
    ],
)
def test_mistakes(plan, energy, cause):
    with pytest.raises(InputError, match=cause):
        value(plan(energy))
