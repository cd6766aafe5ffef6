"""A plan from the duties of an earlier solution."""

from runcut import Tables
from runcut.resuming import EarlierChains, Resumed, rebuild
from runcut_kernels import Chains
from runcut_pdt_pae.instance import Duty, Instance
from runcut_pdt_pae.plan import Plan
from runcut_pdt_pae.subproblems import cut
from runcut_pdt_pae.work import WorkRules


def resume(instance: Instance, tables: Tables, notes: list[str]) -> Resumed:
    """A plan with the earlier duties, pins and drivers. What had to change is appended to `notes`."""
    rows = tables["duties"]
    ids = [trip.id for trip in instance.trips]
    earlier = EarlierChains(rows, "duty", "trip", ids)
    rules = WorkRules(instance, True)
    chains = Chains(rules)
    rebuild(chains, earlier, notes, why_illegal=lambda _: "its trips no longer make one or two legal pieces")
    too_long = set(instance.too_long)
    free = list[Duty]()
    pinned = list[Duty]()
    for chain in chains.ids:
        trips = chains[chain]
        if any(chains.score_of(chain)[1]):  # a plan holds no illegal duty but a trip that is too long
            free += [(instance.piece([trip]),) for trip in trips if trip not in too_long]
        else:
            (pinned if chains.is_pinned(chain) else free).append(cut(instance, rules, trips))
    drove = {row["trip"]: row.get("driver") for row in rows}
    drivers = {number: str(drove[trip]) for number, trip in enumerate(ids) if drove.get(trip)}
    return Resumed(Plan(instance, free, pinned, drivers), {"duties": earlier})
