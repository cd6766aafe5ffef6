"""Before a proof: whether what the rules promise of their labels holds for chains that are known."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence

from runcut.colgen.pricing import has_labels, labellings_of
from runcut.colgen.samples import cost_and_violation, legal_chains
from runcut_kernels import ChainRules, Chains, Declaration, Labelling, Random
from runcut_kernels.pricing.tracing import Trace

Priced = Sequence[tuple[list[int], float]]

_BEAM = 500
_PAIRS = 400


def broken_promise(chains: Chains, seed: int = 1, *, costs: bool = True) -> str:
    """A sentence on the first fault that some legal chains show, or nothing.

    Each legal chain needs a path through the labels. With `costs`, as for a bound by pricing, that path has
    its tally and costs no more, and no label dominates it falsely.
    """
    rules = chains.rules
    if not has_labels(rules):
        return ""
    known = legal_chains(chains, seed)
    labellings = labellings_of(rules)
    faults = [_off_step(rules, known)] if costs else []
    if labellings is None:
        assert isinstance(rules, Declaration)
        faults.append(_declared_faults(rules, known))
    for labelling in labellings or ():
        own = [
            (chain, cost)
            for chain, cost in known
            if rules.kinds_are_variants or getattr(chain, "kind", 0) == labelling.kind
        ]
        faults.append(_label_faults(labelling, own, costs and labelling.proves, seed))
    return next((fault for found in faults for fault in found), "")


def order_note(chains: Chains) -> str:
    """What a proof covers, if the items' times do not force their order."""
    rules = chains.rules
    random = Random(1)
    if not getattr(rules, "checks_order", True):
        return ""
    pairs = [sorted((random.below(rules.size), random.below(rules.size))) for _ in range(200)]
    is_timeless = not rules.ends.any() and not rules.starts.any()
    if is_timeless or any(one < other and rules.follows(other, one) for one, other in pairs):
        return (
            "The bound covers only chains that list their items by rising number. "
            "If other orders are allowed, give the rules ordered=False."
        )
    return ""


def _exceeds(one: float, other: float) -> bool:
    """Also if either is NaN. Labels may add up in single precision."""
    return not one <= other + 1e-5 * abs(other) + 1e-9


def _off_step(rules: ChainRules, known: Priced) -> Iterator[str]:
    step = getattr(rules, "cost_step", 0)
    for chain, cost in known if step else ():
        if abs(cost / step - round(cost / step)) > 1e-6 * max(1, abs(cost / step) / 1e3):
            yield f"the chain {chain} costs {cost:.10g}, which is no multiple of `cost_step`"


def _declared_faults(rules: Declaration, known: Priced) -> Iterator[str]:
    """The engine derives these labels itself, but `only_adds` and `relaxation` are the plugin's word."""
    claims = {"the declaration, though `only_adds`,": rules} if rules.is_mixed and rules.only_adds else {}
    if (looser := rules.relaxation()) is not None:
        claims["the `relaxation`"] = looser
    for what, other in claims.items():
        for chain, cost in known:
            floor, broken = cost_and_violation(Declaration.cost(other, chain))
            if broken > 1e-7 or _exceeds(floor, cost):
                verdict = "forbids it" if broken > 1e-7 else f"prices it at {floor:.10g}"
                yield f"the legal chain {chain} costs {cost:.10g}, but {what} {verdict}"


def _label_faults(labelling: Labelling, known: Priced, costs: bool, seed: int) -> Iterator[str]:
    name = type(labelling).__name__
    by_place: dict[tuple[int, int], list[tuple[Trace, list[int], int, float]]] = defaultdict(list)
    for chain, cost in known:
        ends, reached = _ends(Trace(labelling), chain)
        if not ends:
            where = f"at item {chain[reached]}" if reached < len(chain) else "where it closes"
            yield (
                f"{name} has no path for the legal chain {chain}: it ends {where}. "
                "See its `steps`, `capacities`, `extend` and `floor`, and the rules' `follows`"
            )
        elif costs:
            tally = _tally(labelling, chain)
            end = min(ends, key=lambda end: (tally not in (None, end.tally), math.isnan(end.cost), end.cost))
            if tally not in (None, end.tally):
                yield f"{name} gives the chain {chain} a tally of {end.tally}, but it has {tally}"
            if _exceeds(end.cost, cost):
                yield f"{name} prices the chain {chain} at {end.cost:.10g}, but it costs {cost:.10g}"
            for length in range(len(chain), 0, -1):
                end = end.parent or end
                by_place[end.place].append((end, chain, length, cost))
    yield from _dominance_faults(name, [own for own in by_place.values() if len(own) > 1], Random(seed))


def _tally(labelling: Labelling, chain: list[int]) -> float | None:
    """What the chain adds to the counter that the labels know, if any cap reads it."""
    rules = labelling.rules
    if not rules.sides:
        return None
    return rules.tally(chain) if labelling.counter < 0 else rules.counts(chain)[labelling.counter]


def _dominance_faults(
    name: str, meetings: Sequence[Sequence[tuple[Trace, list[int], int, float]]], random: Random
) -> Iterator[str]:
    """A label that dominates a legal chain's beginning must be able to finish that chain as cheaply."""
    for _ in range(_PAIRS if meetings else 0):
        meeting = random.choice(meetings)
        (one, its_chain, its_length, _), (other, chain, length, cost) = (random.choice(meeting) for _ in "12")
        if one is other or (dominance := one.dominance(other)) == math.inf:
            continue
        rest = min((end.cost for end in _ends(one, chain[length:])[0]), default=math.inf) - one.cost
        if _exceeds(other.cost + rest - dominance, cost):
            fate = "it cannot" if rest == math.inf else f"that costs {other.cost + rest - cost:.10g} more"
            yield (
                f"{name}.dominance lets {its_chain[:its_length]} stand for {chain[:length]} at "
                f"{dominance:.10g}, but to go on with {chain[length:]} {fate}"
            )


def _ends(trace: Trace, items: Sequence[int]) -> tuple[list[Trace], int]:
    """The closed traces along the items, and how many items some path passed."""
    traces = [trace]
    for at, item in enumerate([*items, None]):
        traces = sorted((new for old in traces for new in old.onward(item)), key=lambda own: own.cost)[:_BEAM]
        if not traces:
            return [], at
    return traces, len(items)
