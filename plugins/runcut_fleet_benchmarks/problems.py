"""The problems `mdvsp` and `evsp`."""

from pathlib import Path
from typing import Any, ClassVar, TypeVar

from runcut import Problem, Source, Tables, Verdict
from runcut_fleet_benchmarks.checker import check_electric, check_multi_depot
from runcut_fleet_benchmarks.instances import Electric, MultiDepot, Network, read_electric, read_multi_depot

NetworkT = TypeVar("NetworkT", bound=Network)


class _Fleet(Problem[NetworkT]):
    outputs: ClassVar = {"blocks": ["block", "depot", "node"]}
    sample_folder = Path(__file__).with_name("samples")

    def construct(self, data: NetworkT, random: Any) -> Any:
        """Give each trip in turn to the bus where it is cheapest."""
        from runcut_fleet_benchmarks.rules import ElectricRules, MultiDepotRules
        from runcut_kernels import Chains, insert_greedily

        rules: Any = ElectricRules if isinstance(data, Electric) else MultiDepotRules
        blocks = Chains(rules(data))
        insert_greedily(blocks, range(len(data.trips)))
        return blocks

    def resume(self, data: NetworkT, tables: Tables, notes: list[str]) -> Any:
        """The earlier blocks at their depots, less what no longer fits. Calls at stations are chosen anew."""
        from runcut.resuming import EarlierChains, Resumed, rebuild

        blocks = self.construct(data, None)
        stations = set(map(str, getattr(data, "stations", ())))
        earlier = EarlierChains(
            [row for row in tables["blocks"] if row["node"] not in stations],
            "block",
            "node",
            list(map(str, data.trips)),
            kind=lambda row: row.integer("depot", low=0, high=data.depots - 1),
        )
        rebuild(blocks, earlier, notes)
        return Resumed(blocks, {"blocks": earlier})

    def tabulate(self, data: NetworkT, solution: Any) -> Tables:
        """A row for each trip and each call at a station, in driving order."""
        rows = []
        for block, items in enumerate(sorted(solution), 1):
            nodes = []
            for way, item in zip(solution.rules.ways_of(items), [*items, None], strict=True):
                nodes += [data.depots + way - 1] * (way > 0) + ([] if item is None else [data.trips[item]])
            rows += [{"block": block, "depot": solution.rules.kind_of(items), "node": node} for node in nodes]
        return {"blocks": rows}


class Mdvsp(_Fleet[MultiDepot]):
    """Buses from several depots, for the public benchmark of Pepin and others."""

    name = "mdvsp"
    sample_input = "sample:depots"

    def load(self, source: Source, rules: Any) -> MultiDepot:
        """Read the file of costs."""
        return read_multi_depot(source.path)

    def check(self, data: MultiDepot, tables: Tables) -> Verdict:
        """Judge the blocks."""
        return check_multi_depot(data, tables["blocks"])


class Evsp(_Fleet[Electric]):
    """Electric buses that charge between trips, for the public benchmark of Wen and others."""

    name = "evsp"
    sample_input = "sample:electric"

    def load(self, source: Source, rules: Any) -> Electric:
        """Read the file of nodes and distances."""
        return read_electric(source.path)

    def check(self, data: Electric, tables: Tables) -> Verdict:
        """Judge the blocks."""
        return check_electric(data, tables["blocks"])
