"""Plain schedules, for which the bounds hold: an empty run leaves at once, and one from the depot at the
last.
"""

import numpy as np

from runcut_vehicle_crew.blocks.rules import BlockRules
from runcut_vehicle_crew.duties.columns import COLUMN
from runcut_vehicle_crew.duties.declaration import LegRules
from runcut_vehicle_crew.schedule.solution import Operation


def plain_vias(operation: Operation) -> np.ndarray:
    """For each trip, where its bus would stand afterwards in a plain schedule."""
    rules = BlockRules(operation.instance, plain=True)
    sequels = operation.sequels
    vias = sequels["via"].copy()
    for kind in range(rules.kinds):
        trips = np.flatnonzero(sequels["kind"] == kind)
        vias[trips] = rules.connections(trips, sequels["following"][trips], kind)["via"]
    return vias


def has_all_plain_duties(operation: Operation, rules: LegRules) -> bool:
    """Whether chains of the static rules' legs can say all that plain duties on the given blocks can do."""
    instance = operation.instance
    if any(len(set(instance.depots[instance.allowed[block].all(axis=0)])) > 1 for block in operation.blocks):
        return False
    sequels = operation.sequels
    following = sequels["following"]
    firsts = [block[0] for block in operation.blocks]
    ends = np.r_[instance.destination, sequels["via"][following >= 0], operation.openings["via"]]
    starts = np.r_[sequels["via"], instance.origin[following[following >= 0]], instance.origin[firsts]]
    is_instant = (ends != starts) & (instance.fastest_travel[ends, starts] == 0)
    terms = np.column_stack(
        [instance.relief, instance.breaks, instance.break_loss, instance.crew_travel, instance.crew_travel.T]
    )
    if not instance.rules.whole_tasks and (terms[ends[is_instant]] != terms[starts[is_instant]]).any():
        return False  # Such a run is no leg, though a crew could change over on either side of it.
    moves = rules.table[rules.table[:, COLUMN["is_stand"]] == 0]
    if (moves[:, COLUMN["move_start"]] == moves[:, COLUMN["move_end"]]).any():
        return False
    legs = rules.table[: rules.size]
    is_stand = legs[:, COLUMN["is_stand"]] > 0
    is_short = legs[:, COLUMN["end"]] - legs[:, COLUMN["start"]] < (instance.rules.unattended or 0)
    return not (is_stand.any() and (is_short & ~is_stand).any())  # Not each order of such legs is tried.
