"""First duties on given blocks."""

from collections.abc import Sequence

from runcut_kernels import Chains, insert_greedily
from runcut_vehicle_crew.duties.screen import ScreenedDutyRules
from runcut_vehicle_crew.instance import Instance


def first_duties(instance: Instance, blocks: Sequence[Sequence[int]]) -> Chains:
    """First duties on the blocks.

    Each task, in start order, goes to the duty where it is cheapest, an empty one included.
    """
    rules = ScreenedDutyRules(instance, blocks)
    duties = Chains(rules)
    insert_greedily(duties, rules.tasks)
    return duties
