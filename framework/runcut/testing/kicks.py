"""The checks of a perturbation."""

from collections.abc import Callable

from runcut.plugin_files import described
from runcut.testing.faults import Fault
from runcut.testing.states import changed, kept_score, malformed, mismatch, state_of, true_score
from runcut.testing.steps import Audit
from runcut_kernels import Perturbation, Random, Solution

_LEVELS = 5
_MOVES_PER_KICK = 10


def check_perturbation(
    build: Callable[[], Perturbation],
    solution: Solution,
    *,
    moves: int = 200,
    seed: int = 1,
    audit: Audit | None = None,
) -> int:
    """Raise `Fault`, or return how many kicks were checked: one for every ten `moves`.

    `build` gives a new perturbation each time. `audit` is as for `check_neighborhood`.
    """
    __tracebackhide__ = True
    first = solution.clone()
    kicks = max(moves // _MOVES_PER_KICK, 1)
    is_idle = True
    first.rescore()
    before = state_of(first)
    for number in range(kicks):
        level = number % _LEVELS
        own_seed = seed + number
        doing = f"`perturb` at level {level} with Random({own_seed})"
        one, other = (_kicked(build(), first, level, own_seed, doing) for _ in range(2))
        if names := changed(before, first):
            raise Fault("form", f"{doing} also changed a copy of the solution, which shares: {names}")
        if cause := malformed(first, one):
            raise Fault("form", f"{doing} {cause}")
        if names := changed(state_of(one), other):
            raise Fault("repeat", f"{doing} gave other {names} the second time. Draw only from its `random`")
        kept = kept_score(one)
        true = true_score(one)
        if kept != kept_score(first) and (wrong := mismatch(kept, true, true)):
            raise Fault("form", doing + " keeps {} at {:.10g}, but from scratch it is {:.10g}".format(*wrong))
        one.rescore()
        if cause := (audit(one) or "") if audit and number < _LEVELS else "":
            raise Fault("form", f"after {doing}, {cause}")
        is_idle = is_idle and not changed(before, one)
    if is_idle:
        raise Fault("idle", f"it changed nothing in {kicks} kicks")
    return kicks


def _kicked(kick: Perturbation, first: Solution, level: int, seed: int, doing: str) -> Solution:
    solution = first.clone()
    try:
        kick.prepare(solution)
        returned: object = kick.perturb(solution, level, Random(seed))  # type: ignore[func-returns-value]
    except Exception as error:
        raise Fault("raises", f"{doing} raised {described(error)}") from error
    if isinstance(returned, Solution) and returned is not solution:
        raise Fault("form", f"{doing} returned another solution. Change the one that it is given")
    return solution
