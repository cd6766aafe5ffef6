"""Judges a list of columns from the file's numbers alone, with no kernel."""

import math
import re
from collections import Counter
from typing import Any

from runcut import Tables, Verdict, Violation, find_discrepancies
from runcut_set_cover.instance import Instance


def check_columns(instance: Instance, tables: Tables) -> Verdict:
    """Judge the table `columns`."""
    chosen, violations = chosen_columns(instance, tables)
    priced = not violations
    times = Counter(row for column in chosen for row in instance.rows_of(column))
    for row in range(instance.row_count):
        item = f"row {row + instance.first_row}"
        if not times[row]:
            violations.append(Violation("uncovered", item, 1, "no chosen column covers it"))
        elif instance.partition and times[row] > 1:
            message = f"{times[row]} chosen columns cover it, and a partition allows one"
            violations.append(Violation("over_covered", item, times[row] - 1, message))
    metrics = {"columns": len(chosen), "rows_covered_again": sum(count > 1 for count in times.values())}
    cost = math.fsum(instance.costs[column] for column in chosen)
    right: dict[Any, Any] = {
        (str(column + 1),): {
            "cost": float(instance.costs[column]),
            "rows": " ".join(str(row + instance.first_row) for row in sorted(instance.rows_of(column))),
        }
        for column in chosen
    }
    wrong = list(find_discrepancies("columns", tables["columns"], ["column"], right))
    return Verdict(cost if priced else None, violations, metrics, wrong)


def chosen_columns(instance: Instance, tables: Tables) -> tuple[list[int], list[Violation]]:
    """The columns that the table names, from 0, and the faults of its other lines."""
    chosen: set[int] = set()
    faults = []
    count = len(instance.costs)
    for line in tables["columns"]:
        text = str(line["column"]).strip()
        whole = re.fullmatch(r"([0-9]{1,18})(\.0*)?", text)
        column, item = int(whole[1]) - 1 if whole else -1, f"column {text}"
        if not 0 <= column < count:
            faults.append(Violation("unknown_column", item, 1, f"the input has columns 1 to {count}"))
        elif column in chosen:
            faults.append(Violation("repeated_column", item, 1, "it is listed again"))
        else:
            chosen.add(column)
    return sorted(chosen), faults
