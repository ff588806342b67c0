"""Each parameter has a note and a range to show."""

import pytest

import realoptions as ro
from realoptions.model.parameters import parameters_of


def test_a_parameter_keeps_its_comment_and_range_when_it_is_changed():
    found = {x.name: x for x in parameters_of(ro.load("starter", {"unit_cost": 2e6}))}
    assert (found["unit_cost"].note, found["unit_cost"].changed) == ("EUR for one converter", True)
    assert found["unit_cost"].ends == pytest.approx((1.5e6, 2.6e6))
    assert (found["rate"].note, found["rate"].ends, found["rate"].is_percentage) == ("", (0.07, 0.12), True)
    assert found["low_tariff"].ends is None
