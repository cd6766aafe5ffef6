from runcut_kernels.chains.solution cimport Chains
from runcut_kernels.generator cimport Random


# Put a free item into the chain where it is cheapest, an empty one included; legal places come first.
# Its partner comes with it. An optional item stays out unless it has a legal place below its price.
cdef int insert(Chains chains, int item, const double* weights) except -1 nogil
# The same, but it overlooks one place in a hundred. With `insists`, it also takes an item that does not pay.
cdef int insert_blinking(
    Chains chains, int item, const double* weights, Random random, bint insists
) except -1 nogil
cdef int remove(Chains chains, int item) except -1 nogil
cdef int read_weights(Chains chains, double* weights) except -1
