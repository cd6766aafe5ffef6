"""What a plugin defines in Python is what the native loops call, and what it forgets is named."""

import pytest

from runcut_kernels import Acceptance, Chains, Neighborhood, Perturbation, Random, Solution
from tests.runcut.builtin.test_parts import searched
from tests.runcut_kernels.toys import Jobs, Tour


class SameParity(Jobs):
    def follows(self, before, after):
        return (after - before) % 2 == 0

    def distance(self, before, after):
        self.asked = True
        return after - before


def test_moves_join_only_what_may_follow_in_python():
    rules = SameParity(14, caps=())
    chains = Chains(rules, [[item] for item in range(14)])
    searched("annealing, neighborhoods: [tails]", chains, 3000)
    assert rules.asked and len(chains) < 14
    assert all(len({item % 2 for item in chain}) == 1 for chain in chains)


def test_a_clone_keeps_the_attributes_of_a_subclass():
    class Named(Chains):
        pass

    chains = Named(Jobs(3), [[0], [1], [2]])
    chains.label = "mine"
    assert chains.clone().label == "mine"


@pytest.mark.parametrize(
    ("call", "method"),
    [
        (lambda: Solution().rescore(), "evaluate"),
        (lambda: Neighborhood().apply(Tour(4), (0, 1)), "apply"),
        (lambda: Perturbation().perturb(Tour(4), 0, Random(1)), "perturb"),
        (lambda: Acceptance().accept(1, 2, 0, Random(1)), "accept"),
    ],
)
def test_a_missing_method_is_named(call, method):
    with pytest.raises(NotImplementedError, match=method):
        call()
