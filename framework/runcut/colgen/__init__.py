"""Column generation and set partitioning, for any problem on chains that has labels."""

from runcut.colgen.bound import fewest_chains
from runcut.colgen.partition import Listed, PartitionSettings, list_and_partition

__all__ = ["Listed", "PartitionSettings", "fewest_chains", "list_and_partition"]
