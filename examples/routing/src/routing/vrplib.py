"""Reads VRPLIB's format: lines of KEY : VALUE, and sections with a line for each node."""

from types import SimpleNamespace

import numpy as np

from runcut import InputError
from runcut.tables import read_text

WIDTHS = {"NODE_COORD": 2, "DEMAND": 1, "TIME_WINDOW": 2, "SERVICE_TIME": 1, "DEPOT": 0}
KEYS = {"DIMENSION": None, "CAPACITY": None, "VEHICLES": 1e6, "SERVICE_TIME": 0}


def read_instance(path):
    head, sections, section = dict(KEYS), {}, None
    for row, line in enumerate(read_text(path).upper().splitlines(), 1):
        key, colon, value = (part.strip() for part in line.partition(":"))
        try:
            if key.endswith("_SECTION") and (section := key.removesuffix("_SECTION")) in WIDTHS:
                sections[section] = {}
            elif colon and key in KEYS:
                head[key] = float(np.asarray_chkfinite(value, dtype=float))
            elif colon and key not in ("NAME", "COMMENT", "TYPE") and value != "EUC_2D":
                raise ValueError
            elif not colon and key not in ("", "EOF", "-1"):
                node, *numbers = np.asarray_chkfinite(key.split(), dtype=float)
                if (
                    len(numbers) != WIDTHS[section]
                    or sections[section].setdefault(node, numbers) is not numbers
                ):
                    raise ValueError
        except (ValueError, KeyError):
            raise InputError(
                f"'{line.strip()[:40]}' is not understood, or repeats a node", path, row
            ) from None
    if None in head.values() or head["DIMENSION"] < 2 or list(sections.pop("DEPOT", [1])) != [1]:
        raise InputError("needs a CAPACITY, a DIMENSION of 2 or more, and node 1 as its only depot", path)

    def column(name):
        found = sections.get(name, {})
        if len(found) != head["DIMENSION"] or sorted(found) != list(range(1, len(found) + 1)):
            raise InputError(f"needs a {name}_SECTION with the nodes 1 to {head['DIMENSION']:.0f}", path)
        return np.array([found[node] for node in sorted(found)]).T

    (x, y), (demand,), (opens, closes) = column("NODE_COORD"), column("DEMAND"), 10 * column("TIME_WINDOW")
    service = column("SERVICE_TIME")[0] if "SERVICE_TIME" in sections else head["SERVICE_TIME"]
    return SimpleNamespace(
        distance=np.floor(10 * np.hypot(x[:, None] - x, y[:, None] - y)),
        demand=demand,
        opens=opens,
        closes=closes,
        service=10 * service * (np.arange(len(x)) > 0),
        capacity=head["CAPACITY"],
        vehicles=head["VEHICLES"],
    )
