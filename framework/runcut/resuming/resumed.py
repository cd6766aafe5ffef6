"""What a run keeps of its start until it writes: names, pins, and what to count departures from."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from runcut.resuming.earlier import PINNED, EarlierChains
from runcut.tables.rows import Tables
from runcut_kernels import Solution


@dataclass(frozen=True)
class Resumed:
    """What `Problem.resume` may return.

    Attributes:
        solution: The start, as a solution of today's input.
        earlier: Its chains, by the table that lists them.
        priced: Whether deviations from it cost something.
        aliases: Further columns that hold the names of chains, each with the column that it refers to.
    """

    solution: Solution
    earlier: Mapping[str, EarlierChains]
    priced: bool = False
    aliases: Mapping[str, str] = field(default_factory=dict)

    @property
    def restricted(self) -> bool:
        """Whether the search solves another problem than the checker's, so that its bounds do not hold."""
        return self.priced or any(earlier.pinned for earlier in self.earlier.values())

    def carry_over(self, tables: Tables) -> tuple[Tables, dict[str, float]]:
        """The tables with the start's names, wherever they stand, and its pins; and the departures."""
        named = {table: [dict(row) for row in rows] for table, rows in tables.items()}
        metrics: dict[str, float] = {}
        for table, earlier in self.earlier.items():
            chains = earlier.grouped(tables[table])
            column = earlier.column
            mentioned = (str(row[column]) for rows in tables.values() for row in rows if row.get(column))
            names = earlier.names_for(chains | {name: [] for name in mentioned if name not in chains})
            columns = [column, *(alias for alias, own in self.aliases.items() if own == column)]
            for row in (row for rows in named.values() for row in rows):
                for own in columns:
                    if own in row:
                        row[own] = names.get(str(row[own]), row[own])
            for row in named[table]:
                row[PINNED] = 1 if row[column] in earlier.pinned else ""
            metrics[f"{column}_departures"] = earlier.departures(chains.values())
        return named, metrics
