import pytest
from pydantic import ValidationError

from runcut_vehicle_crew.model.rules import Rules
from tests.runcut_vehicle_crew.towns import named_rules


def test_the_defaults_are_the_rule_set_city():
    assert named_rules("city") == Rules() != named_rules("standard")


def test_text_is_converted_and_one_number_serves_both_periods():
    rules = Rules(relief="3", change=["1", "0:02"], normal="7:20", concave="true")
    assert (rules.relief, rules.change, rules.normal, rules.concave) == ((3, 3), (1, 2), 440, True)


@pytest.mark.parametrize(
    "wrong",
    [{"duty": -1}, {"min_layover": 120}, {"peaks": [[480, 300]]}, {"change": [1, 2, 3]}, {"fleet": 0}],
)
def test_nonsense_is_refused(wrong):
    with pytest.raises(ValidationError):
        Rules(**wrong)
