"""One table of an earlier solution, in the item numbers of today's input."""

import re
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from itertools import count, pairwise

from runcut.errors import InputError
from runcut.messages import counted, some
from runcut.tables.record import Record
from runcut.tables.rows import Row
from runcut_kernels.chains.caps import KindedChain

PINNED = "pinned"
_SHOWN = 8


class EarlierChains:
    """Each row names a chain in `column` and an item in `item_column`. `ids` names today's items in order.

    A chain is pinned if any of its rows says so. A row with no chain leaves its item free.
    Unless chains are `ordered`, the rows give the order. `kind` gives a chain's kind from its first row,
    and `item` a row's item where that takes more than one cell, or None for a row that only adds detail.
    """

    def __init__(
        self,
        rows: Sequence[Row],
        column: str,
        item_column: str,
        ids: Sequence[str],
        *,
        ordered: bool = True,
        kind: Callable[[Record], int | None] = lambda row: None,
        item: Callable[[Record], str | None] | None = None,
    ) -> None:
        self._ordered = ordered
        self._item = item or (lambda row: row.text(item_column))
        self.column = column
        self.item_column = item_column
        self.ids = ids
        self._numbers = {name: number for number, name in enumerate(ids)}
        self.chains: dict[str, list[int]] = {}
        self.pinned: dict[str, Record] = {}
        self.dropped: list[str] = []
        owners: dict[str, str] = {}
        for row in rows:
            record = Record.of(row)
            if not (name := record[column]):
                continue
            if any(key.lower() == PINNED and record.flag(key, False) for key in record):
                self.pinned.setdefault(name, record)
            if (own_id := self._item(record)) is None:
                self.chains.setdefault(name, [])
                continue
            if own_id in owners:
                raise record.error(f"{item_column} {own_id} is already in {column} {owners[own_id]}")
            owners[own_id] = name
            if own_id in self._numbers:
                if name not in self.chains:
                    self.chains[name] = [] if (own := kind(record)) is None else KindedChain((), own)
                self.chains[name].append(self._numbers[own_id])
            else:
                self.dropped.append(own_id)
        if owners and not self.chains:
            raise InputError(f"none of the start's {item_column}s is in this input", record.file)
        for gone in self.dropped:
            if owners[gone] in self.pinned:
                raise self.impossible(owners[gone], f"{item_column} {gone} is no longer in the input")
        for chain in self.chains.values() if ordered else ():
            chain.sort()

    def impossible(self, name: str, reason: str) -> InputError:
        """The error for a pinned chain that cannot stay as it is."""
        return self.pinned[name].error(
            f"{self.column} {name} is pinned, but {reason}. Change its rows, or clear its '{PINNED}' cells."
        )

    def note(self, what: str, items: Iterable[str], notes: list[str]) -> None:
        """Adds one line that lists the first few of these items, if there are any."""
        if names := list(items):
            notes.append(f"{counted(len(names), self.item_column)} {what}: {some(names, _SHOWN)}.")

    def grouped(self, rows: Sequence[Row]) -> dict[str, list[int]]:
        """The chains of a table of today's, by name."""
        chains: dict[str, list[int]] = {}
        for row in rows:
            chain = chains.setdefault(str(row[self.column]), [])
            if (item := self._numbers.get(self._item(Record.of(row)) or "")) is not None:
                chain.append(item)
        return {name: sorted(chain) if self._ordered else chain for name, chain in chains.items()}

    def names_for(self, chains: Mapping[str, Sequence[int]]) -> dict[str, str]:
        """Each earlier name goes to the chain with most of its items. Others get numbers not used before."""
        owner = {item: name for name, chain in self.chains.items() for item in chain}
        shared = Counter((new, owner[item]) for new in chains for item in chains[new] if item in owner)
        names: dict[str, str] = {}
        taken = set()
        for (new, old), _ in shared.most_common():
            if new not in names and old not in taken:
                names[new] = old
                taken.add(old)
        first = min((int(new) for new in chains if new.isdecimal()), default=1)
        fresh = (name for name in map(str, count(first)) if name not in self.chains)
        for new in (new for new in chains if new not in names):
            names[new] = next(fresh) if new.isdecimal() else _unused(new, {*self.chains, *names.values()})
        return names

    def departures(self, chains: Iterable[Sequence[int]]) -> int:
        """How many of the earlier items now have another successor, or gained or lost one."""
        now = _successors(chains)
        return sum(now.get(item) != after for item, after in _successors(self.chains.values()).items())


def _unused(name: str, taken: Collection[str]) -> str:
    """A name by a pattern keeps its form, and counts its last number up."""
    while name in taken:
        found = re.search(r"\d+(?=\D*$)", name)
        name = (
            f"{name[: found.start()]}{int(found[0]) + 1:0{len(found[0])}}{name[found.end() :]}"
            if found
            else f"{name}-2"
        )
    return name


def _successors(chains: Iterable[Sequence[int]]) -> dict[int | None, int | None]:
    return {item: after for chain in chains for item, after in pairwise([*chain, None])}
