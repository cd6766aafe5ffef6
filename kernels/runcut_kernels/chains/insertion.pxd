from runcut_kernels.chains.solution cimport Chains
from runcut_kernels.generator cimport Random


# Put a free item into the chain where it is cheapest, an empty one included; legal places come first.
cdef int insert(Chains chains, int item, const double* weights) except -1 nogil
# The same, but it overlooks one place in a hundred.
cdef int insert_blinking(Chains chains, int item, const double* weights, Random random) except -1 nogil
cdef int remove(Chains chains, int item) except -1 nogil
cdef int read_weights(Chains chains, double* weights) except -1
