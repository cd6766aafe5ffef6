"""runcut's native core. Plugins import these names, or cimport them from the modules that define them."""

from runcut_kernels.chains.caps import Cap, KindedChain, with_kind_of
from runcut_kernels.chains.insertion import insert_greedily
from runcut_kernels.chains.links import Links, nearby
from runcut_kernels.chains.moves import Exchange
from runcut_kernels.chains.rules import ChainRules
from runcut_kernels.chains.solution import Chains
from runcut_kernels.chains.within import Rekind
from runcut_kernels.columns.greedy import cover_greedily, drop_redundant
from runcut_kernels.columns.matrix import Columns
from runcut_kernels.columns.selection import Selection
from runcut_kernels.flow import Network
from runcut_kernels.frozen import freeze_arrays
from runcut_kernels.generator import Random
from runcut_kernels.grid import Grid
from runcut_kernels.interfaces import CONTRACT_VERSION, Acceptance, Neighborhood, Perturbation, Solution
from runcut_kernels.loops.descent import RandomDescent
from runcut_kernels.loops.steps import Mix
from runcut_kernels.pricing.labelling import Labelling
from runcut_kernels.resources.declaration import Declaration
from runcut_kernels.resources.expressions import Expression, Rows, Table, maximum, minimum, where
from runcut_kernels.resources.steps import Automaton, Distinct, Ending, Resource, Step
from runcut_kernels.search import Algorithm, Search
from runcut_kernels.sequences.assignment import Assignment
from runcut_kernels.sequences.costs import Cost
from runcut_kernels.sequences.permutation import Permutation

__all__ = [
    "CONTRACT_VERSION",
    "Acceptance",
    "Algorithm",
    "Assignment",
    "Automaton",
    "Cap",
    "ChainRules",
    "Chains",
    "Columns",
    "Cost",
    "Declaration",
    "Distinct",
    "Ending",
    "Exchange",
    "Expression",
    "Grid",
    "KindedChain",
    "Labelling",
    "Links",
    "Mix",
    "Neighborhood",
    "Network",
    "Permutation",
    "Perturbation",
    "Random",
    "RandomDescent",
    "Rekind",
    "Resource",
    "Rows",
    "Search",
    "Selection",
    "Solution",
    "Step",
    "Table",
    "cover_greedily",
    "drop_redundant",
    "freeze_arrays",
    "insert_greedily",
    "maximum",
    "minimum",
    "nearby",
    "where",
    "with_kind_of",
]
