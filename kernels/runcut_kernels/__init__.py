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
from runcut_kernels.grids.declaration import Count, Cover, Runs, Succession, Weekends
from runcut_kernels.grids.solution import GridRules, ShiftGrid
from runcut_kernels.interfaces import CONTRACT_VERSION, Acceptance, Neighborhood, Perturbation, Solution
from runcut_kernels.loops.descent import RandomDescent
from runcut_kernels.loops.steps import Mix
from runcut_kernels.pricing.labelling import Labelling
from runcut_kernels.resources.declaration import Declaration
from runcut_kernels.resources.expressions import Expression, Rows, Table, maximum, minimum, where
from runcut_kernels.resources.steps import Automaton, Distinct, Ending, Resource, Step
from runcut_kernels.search import Algorithm, Search
from runcut_kernels.sequences.assignment import Assignment
from runcut_kernels.sequences.compiling import compiled
from runcut_kernels.sequences.costs import Cost
from runcut_kernels.sequences.machines import Machines
from runcut_kernels.sequences.permutation import Permutation

__all__ = [
    # Chains, such as routes
    "Chains",
    "Declaration",
    "Table",
    "Rows",
    "Resource",
    "Cap",
    "insert_greedily",
    "ChainRules",
    "KindedChain",
    "with_kind_of",
    # More for declarations
    "Automaton",
    "Distinct",
    "Step",
    "Ending",
    "Expression",
    "maximum",
    "minimum",
    "where",
    # Orders, assignments and machines
    "Permutation",
    "Assignment",
    "Machines",
    "compiled",
    "Cost",
    # People by days
    "ShiftGrid",
    "GridRules",
    "Runs",
    "Succession",
    "Count",
    "Weekends",
    "Cover",
    "Grid",
    # Covers and partitions
    "Columns",
    "Selection",
    "cover_greedily",
    "drop_redundant",
    # For a move or an algorithm of your own
    "Neighborhood",
    "Perturbation",
    "Acceptance",
    "Algorithm",
    "Solution",
    "Search",
    "Random",
    "Exchange",
    "Rekind",
    "Mix",
    "RandomDescent",
    # For native code
    "Labelling",
    "Links",
    "nearby",
    "Network",
    "freeze_arrays",
    "CONTRACT_VERSION",
]
