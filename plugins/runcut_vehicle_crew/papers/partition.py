"""The method of the crew-partition paper: merge tasks, list the legal duties, and choose among them."""

from runcut import Context
from runcut.colgen import Listed, PartitionSettings, list_and_partition
from runcut_kernels import Algorithm, Chains, Search, Solution
from runcut_vehicle_crew.duties.declaration import LegRules
from runcut_vehicle_crew.papers.runs import merge_tasks


class Partitioning(Algorithm):
    """Set partitioning on duties. Tasks at the ends of each block are merged up to `merge_minutes`."""

    def __init__(self, merge_minutes: int, settings: PartitionSettings, context: Context) -> None:
        self._merge_minutes = merge_minutes
        self._settings = settings
        self._context = context

    def run(self, solution: Solution, search: Search) -> None:
        """Replace the free duties by the best choice among those listed."""
        rules = getattr(solution, "rules", None)
        if not (isinstance(solution, Chains) and isinstance(rules, LegRules) and rules.operation):
            raise TypeError("partition works on the duties of `crews`")
        instance = rules.instance
        tasks = {task for duty in solution.free_ids for task in solution[duty]}
        if not tasks:
            return
        blocks = merge_tasks(rules, tasks, self._merge_minutes)
        runs = sum(map(len, blocks))
        routes = instance.route[rules.operation.layout.trips[rules.slots[: rules.size]]]
        # A leg with no trip could join a duty of any route.
        classes = instance.route_classes(instance.rules.route_change if instance.rules.whole_tasks else "any")
        listed = list_and_partition(solution, search, blocks, classes[routes], routes, self._settings)
        self._context.metrics.update(tasks=len(tasks), merged_tasks=runs, listed_duties=listed.chains)
        self._context.notes += filter(None, [_note(listed, len(tasks), runs)])


def _note(listed: Listed, tasks: int, runs: int) -> str:
    result = listed.covering
    if not listed.complete:
        return (
            "Not every duty could be listed within the budget and `most_duties`, so partition chose "
            "among some of them. The result is not proved optimal."
        )
    if result.proved and result.chosen is None:
        remedy = " Try `merge_minutes: 0`." if runs < tasks else ""
        return f"No choice of the listed duties holds every task and keeps the caps.{remedy}"
    if runs < tasks:
        ending = "found the best choice" if result.proved else "ran out of budget in choosing"
        return (
            f"Partition merged {tasks} tasks into {runs} and {ending} among their duties. "
            "The result is not proved optimal; `merge_minutes: 0` merges none."
        )
    return (
        "" if result.proved else "The budget ran out before SCIP finished. The result is not proved optimal."
    )
