"""All tables of a solution whose duties, if it has any, are of legs."""

from collections.abc import Sequence

from runcut_kernels import Chains
from runcut_vehicle_crew.labour.tables import DutyTables
from runcut_vehicle_crew.operation.solution import Operation
from runcut_vehicle_crew.operation.tables import BusTables
from runcut_vehicle_crew.tables import Rows


def tables_of(
    operation: Operation,
    duties: Chains | None = None,
    block_names: Sequence[str] = (),
    duty_names: Sequence[str] = (),
) -> dict[str, Rows]:
    """`duties` are on the static rules of the operation's legs. Without names, both are numbered."""
    buses = BusTables(operation, block_names)
    tables = buses.tables()
    if duties is None:
        return tables | {"events": [*buses.events(), *buses.charge_events()]}
    crews = DutyTables(buses, duties, duty_names)
    return tables | {
        "duties": crews.duties,
        **({"tripless_duties": crews.tripless} if crews.tripless else {}),
        "pieces": crews.pieces,
        "events": [*crews.events, *buses.charge_events()],
    }


def given_names(operation: Operation) -> list[str]:
    """The timetable's own name of each block."""
    return [operation.instance.timetable.trips[block[0]].block for block in operation.blocks]
