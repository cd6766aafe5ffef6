"""The check of labels."""

from runcut.colgen.pricing import has_labels
from runcut.colgen.replay import broken_promise
from runcut.colgen.samples import legal_chains
from runcut.plugin_files import described
from runcut.testing.faults import Fault
from runcut_kernels import Chains

_ROUNDS = 5


def check_labels(chains: Chains, *, seed: int = 1) -> int:
    """Replay the solution's legal chains, and random ones, through the labels of its rules.

    Raises `Fault`, or returns how many chains were checked.
    """
    __tracebackhide__ = True
    if not has_labels(chains.rules):
        raise Fault("idle", f"{type(chains.rules).__name__} has no labels")
    seeds = range(seed, seed + _ROUNDS)
    try:
        fault = next(filter(None, (broken_promise(chains, own) for own in seeds)), "")
    except Exception as error:
        raise Fault("raises", f"replaying chains raised {described(error)}") from error
    if fault:
        raise Fault("labels", fault)
    return sum(len(legal_chains(chains, own)) for own in seeds)
