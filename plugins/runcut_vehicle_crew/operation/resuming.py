"""Duties of legs from an earlier solution's duties by trip."""

from collections.abc import Sequence

from runcut import Row
from runcut.resuming import EarlierChains, rebuild
from runcut.tables import Record, clock
from runcut_kernels import Chains
from runcut_vehicle_crew.labour.declaration import LegRules
from runcut_vehicle_crew.operation.reading import Holders
from runcut_vehicle_crew.operation.slots import COLUMNS
from runcut_vehicle_crew.operation.solution import Operation
from runcut_vehicle_crew.sides import ByPieces, shares


def rebuild_duties(
    operation: Operation, duties: Chains, rows: Sequence[Row], written: ByPieces, notes: list[str]
) -> list[list[int]]:
    """Make `duties`, which have static rules, those of the rows.

    Returns the legs that each had, legal or not.
    """
    rules = duties.rules
    assert isinstance(rules, LegRules)
    holders, ids = Holders(operation, rules, shares(rows), written), _leg_names(operation, rules)
    pins = {
        row["duty"]: row
        for row in map(Record.of, rows)
        if any(key.lower() == "pinned" and row.flag(key, False) for key in row)
    }
    legs = [
        Record(
            {"duty": name, "leg": own, "pinned": "1" * (name in pins)},
            *((pins[name].file, pins[name].row) if name in pins else ()),
        )
        for own, name in zip(ids, holders.names, strict=True)
    ]
    earlier = EarlierChains(legs, "duty", "leg", ids)
    for trip, names in holders.torn.items():
        for name in (name for name in names if name in earlier.pinned):
            raise earlier.impossible(name, f"crews can no longer change over where it does, by trip {trip}")
    earlier.note("shared where crews cannot change over, and given to one of them", holders.torn, notes)

    def why_illegal(chain: list[int]) -> str:
        return "it now breaks the rules: " + ", ".join(
            name for name, by in rules.account(chain).violations.items() if by
        )

    rebuild(
        duties, earlier, notes, departure_price=operation.instance.rules.departure, why_illegal=why_illegal
    )
    return list(earlier.chains.values())


def _leg_names(operation: Operation, rules: LegRules) -> list[str]:
    """As a planner would find them: by a trip, and a time unless that trip begins the leg."""
    layout, trips, names = operation.layout, operation.instance.timetable.trips, []
    for slot, start in zip(
        rules.slots.tolist(), rules.table[: rules.size, COLUMNS.index("move_start")].tolist(), strict=False
    ):
        stand, run_in, first, _, run_out = layout.slots[trip := layout.trips[slot]]
        words = {
            stand: "the stand before {}",
            run_in: "the run to {}",
            first: "{}",
            run_out: "the run from {}",
        }
        names.append(words.get(slot, "{} from " + clock(int(start))).format(trips[trip].id))
    return names
