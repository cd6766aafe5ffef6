"""Column generation and set partitioning, for any problem on chains that has labels."""

from runcut.colgen.bound import chains_bound
from runcut.colgen.partition import Listed, PartitionSettings, list_and_partition

__all__ = ["Listed", "PartitionSettings", "chains_bound", "list_and_partition"]
