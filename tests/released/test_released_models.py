"""A file that opened in the first release must keep its value.

`models/` holds the bundled models of commit 39b224c with their data, and `values.json` what that commit
computes for them. Do not edit either to make a test pass: users have copies of these files.
"""

import json
from pathlib import Path

import pytest

import realoptions as ro

HERE = Path(__file__).parent
RELEASED = json.loads((HERE / "values.json").read_text(encoding="utf-8"))


def same(expected):
    return pytest.approx(expected, rel=1e-9)  # only the order of sums may change


def test_every_kept_model_has_its_values():
    assert sorted(path.name for path in (HERE / "models").glob("*.yaml")) == sorted(RELEASED)


@pytest.mark.filterwarnings("ignore:.*of its 1,900 services:realoptions.errors.InputWarning")
@pytest.mark.parametrize("name", RELEASED)
def test_a_released_model_keeps_its_values(name):
    model, expected = ro.load(HERE / "models" / name), RELEASED[name]
    result = ro.value(model)
    assert result.value == same(expected["value"])
    assert result.decision == expected["decision"]
    assert dict(result.options) == same(expected["options"])
    for strategy, value in expected["strategies"].items():
        assert ro.value(model.following(strategy)).value == same(value)
