"""Column generation and set partitioning, for any problem on chains that has labels."""

from runcut.colgen.bound import fewest_chains
from runcut.colgen.open import OpenMaster
from runcut.colgen.partition import Listed, PartitionSettings, list_and_partition
from runcut.colgen.stranded import stranded_items

__all__ = [
    "Listed",
    "OpenMaster",
    "PartitionSettings",
    "fewest_chains",
    "list_and_partition",
    "stranded_items",
]
