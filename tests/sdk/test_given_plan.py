"""The rules that a call takes over from a plan."""

import pytest

from cellplan import Rules
from cellplan._calls.given_plan import inherited_rules

FLOW = Rules(method="flow", balance_by="hours", max_load=0.8)
FAMILY = Rules(method="families", max_spread=0.3)


@pytest.mark.parametrize(
    ("own", "asked", "method", "max_load", "max_spread"),
    [
        (FLOW, {}, "flow", 0.8, None),
        (FLOW, {"method": "flow"}, "flow", 0.8, None),
        (FLOW, {"method": "best"}, "best", 0.8, None),
        (FLOW, {"forbid_switches": False}, "flow", 0.8, None),
        (FLOW, {"max_load": 1}, "flow", 1, None),
        (FLOW, {"method": "families"}, "families", None, None),
        (FLOW, {"max_spread": 0.2}, None, None, 0.2),
        (Rules(method="flow"), {}, "flow", None, None),
        (FAMILY, {"switch_cost": 5}, "families", None, 0.3),
        (FAMILY, {"method": "flow"}, "flow", None, None),
        (FAMILY, {"max_load": 0.8}, None, 0.8, None),
    ],
)
def test_a_rule_is_kept_unless_the_method_changes(own, asked, method, max_load, max_spread):
    rules = Rules(**inherited_rules(own, asked))
    assert (rules.method, rules.max_load, rules.max_spread) == (method, max_load, max_spread)
