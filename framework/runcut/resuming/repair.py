"""Earlier chains under today's items and rules."""

from collections.abc import Callable, Iterable, Sequence

from runcut.resuming.earlier import EarlierChains
from runcut_kernels import ChainRules, Chains, insert_greedily
from runcut_kernels.chains.caps import with_kind_of

_LONGEST_TRIMMED = 100  # trimming is cubic in a chain's length


def rebuild(
    chains: Chains,
    earlier: EarlierChains,
    notes: list[str],
    *,
    deviation_price: float = 0,
    closed: Iterable[int] = (),
    why_illegal: Callable[[list[int]], str] = lambda items: "it now breaks a rule",
) -> None:
    """Make `chains` the earlier ones, less what no longer fits, and insert the other items where cheapest.

    Pins them, and says what changed. A chain that holds one of the `closed` items takes no new item now.
    An item goes with its carrier. Raises `InputError` if a pinned chain cannot stay.
    """
    rules = chains.rules
    carriers = chains.rules.carriers.tolist()
    chains.replace(chains.ids, ())
    scratch = chains.copy()
    closed = set(closed)
    wanted = {
        name: with_kind_of(chain, [item for item in chain if carriers[item] == item])
        for name, chain in earlier.chains.items()
    }
    _require_whole(earlier, carriers)
    names = {}
    for name, items in wanted.items():
        if name in earlier.pinned and _violation(rules, items):
            raise earlier.impossible(name, why_illegal(earlier.chains[name]))
        for chain in scratch.replace((), [_fitting(rules, items)]):
            names[chain] = name
            if name in earlier.pinned or not closed.isdisjoint(items):
                scratch.pin(chain)
    kept = scratch.owners.tolist()
    if deviation_price:
        rules.charge_deviations([items for items in wanted.values() if items], deviation_price)
        scratch.evaluate()
    insert_greedily(scratch, [item for item, carrier in enumerate(carriers) if item == carrier])
    for old, new in zip(scratch.ids, chains.replace((), list(scratch)), strict=True):
        if names.get(old) in earlier.pinned:
            chains.pin(new)
    _describe(earlier, [names.get(kept[carrier]) for carrier in carriers], notes)


def _require_whole(earlier: EarlierChains, carriers: Sequence[int]) -> None:
    owner = {item: name for name in earlier.pinned for item in earlier.chains[name]}
    for item, carrier in enumerate(carriers):
        if owner.get(item) != owner.get(carrier):
            pair = f"{earlier.item_column}s {earlier.ids[carrier]} and {earlier.ids[item]}"
            reason = f"{pair} must now be in one {earlier.column}, and it has only one of them"
            raise earlier.impossible(owner.get(item) or owner[carrier], reason)


def _violation(rules: ChainRules, items: Sequence[int]) -> float:
    """Of the chain by itself, whatever the caps."""
    rated = rules.cost(items) if items else 0
    broken = rated[1] if isinstance(rated, tuple | list) else 0
    return sum(broken) if isinstance(broken, Iterable) else broken


def _fitting(rules: ChainRules, items: list[int]) -> list[int]:
    """Drops the item whose loss mends most, for as long as that helps."""
    broken = _violation(rules, items)
    if broken and len(items) > _LONGEST_TRIMMED:
        kept: list[int] = []
        for item in items:
            if not _violation(rules, with_kind_of(items, [*kept, item])):
                kept.append(item)
        return with_kind_of(items, kept)
    while broken:
        shorter = [with_kind_of(items, items[:at] + items[at + 1 :]) for at in reversed(range(len(items)))]
        best = min(shorter, key=lambda chain: _violation(rules, chain))
        if (left := _violation(rules, best)) >= broken:
            break
        items = best
        broken = left
    return items


def _describe(earlier: EarlierChains, kept_in: Sequence[str | None], notes: list[str]) -> None:
    column = earlier.column
    ids = earlier.ids
    if not earlier.chains:
        notes.append(f"The start has no {column}, so each one is new.")
        return
    owner = {item: name for name, chain in earlier.chains.items() for item in chain}
    new = (ids[item] for item in range(len(ids)) if item not in owner)
    moved = (f"{ids[item]} ({column} {name})" for item, name in owner.items() if kept_in[item] != name)
    earlier.note("of the start dropped, as no longer in the input", sorted(earlier.dropped), notes)
    earlier.note(f"in no {column} of the start, and given one", new, notes)
    earlier.note(f"taken out of a {column} that no longer fits, and placed again", moved, notes)
