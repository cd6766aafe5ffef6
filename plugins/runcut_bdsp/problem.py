"""The problem `bdsp`."""

from collections import defaultdict
from dataclasses import replace
from pathlib import Path
from typing import Any, ClassVar

from runcut import Problem, Source, Tables, Verdict, find_discrepancies
from runcut.tables import clock
from runcut_bdsp.checker import check
from runcut_bdsp.instance import Instance, read_instance


class Bdsp(Problem[Instance]):
    """Duties for the public bus driver scheduling benchmark, from its JSON."""

    name = "bdsp"
    sample_input = "sample:legs"
    sample_folder = Path(__file__).with_name("samples")
    outputs: ClassVar = {"duties": ["duty", "leg"]}
    time_columns = ("start", "end")
    extra_files = ("submission.csv",)

    def load(self, source: Source, rules: Any) -> Instance:
        """Read the JSON file."""
        return read_instance(source.path)

    def construct(self, data: Instance, random: Any) -> Any:
        """Give each leg in turn to the duty where it is cheapest."""
        from runcut_bdsp.duties import DutyRules
        from runcut_kernels import Chains, insert_greedily

        duties = Chains(DutyRules(data))
        insert_greedily(duties, range(len(data.legs)))
        return duties

    def resume(self, data: Instance, tables: Tables, notes: list[str]) -> Any:
        """The earlier duties, less what no longer fits."""
        from runcut.resuming import EarlierChains, Resumed, rebuild

        duties = self.construct(data, None)
        earlier = EarlierChains(tables["duties"], "duty", "leg", [str(leg) for leg in range(len(data.legs))])
        rebuild(duties, earlier, notes)
        return Resumed(duties, {"duties": earlier})

    def tabulate(self, data: Instance, solution: Any) -> Tables:
        """A row for each leg, duty by duty."""
        cells = [
            {"tour": leg.tour, "start": clock(leg.start), "end": clock(leg.end)}
            | {"from": leg.origin, "to": leg.destination}
            for leg in data.legs
        ]
        duties = enumerate(sorted(solution), 1)
        return {"duties": [{"duty": name, "leg": leg, **cells[leg]} for name, legs in duties for leg in legs]}

    def render(self, data: Instance, result: Any) -> dict[str, str | bytes]:
        """The duties in the benchmark's own format: no header, a row for each duty, a column for each leg."""
        rows: dict[Any, list[str]] = defaultdict(lambda: ["0"] * len(data.legs))
        for row in result.tables["duties"]:
            rows[row["duty"]][int(row["leg"])] = "1"
        return {"submission.csv": "".join(",".join(row) + "\n" for row in rows.values())}

    def check(self, data: Instance, tables: Tables) -> Verdict:
        """Judge the duties, and verify the legs' times."""
        times: dict[Any, Any] = {
            (str(number),): {"tour": leg.tour, "start": clock(leg.start), "end": clock(leg.end)}
            for number, leg in enumerate(data.legs)
        }
        wrong = list(find_discrepancies("duties", tables["duties"], ["leg"], times))
        return replace(check(data, tables["duties"]), discrepancies=wrong)
