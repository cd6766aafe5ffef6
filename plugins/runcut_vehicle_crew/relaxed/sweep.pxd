# Nodes are pieces of driving, in order of time. A path through them is one part of a duty: all of it, or what
# lies on one side of its unpaid gap. Vectors hold the least cost of a path by the cell in which it began.
cimport cython

cdef enum:  # layers
    FRESH = 0  # paths with no break, which end with the node
    RESTED = 1  # paths with a break, which end with the node
    ARRIVING = 2  # paths that end with a break before the node, or with nothing at all
    NEVER = 1 << 28  # minutes
    FOLLOWER = -1  # in place of a family
    OPENING = -2

ctypedef struct Node:
    int start, end, origin, destination
    int previous  # the node that it may follow at no cost, or -1

ctypedef struct Way:  # from one place to another, in one family of links
    int minutes, break_minutes  # the least gap for the link, and for a break
    float cost

ctypedef struct Step:  # backwards along a path
    int node, layer, family


@cython.final
cdef class Sweep:
    cdef int size, places, families, grain, cells, layers, break_minutes
    cdef int width[3]  # by layer: how many cells before the node's last a path may begin
    cdef const Node* node
    cdef const Way* way  # by family, origin and destination
    cdef const int* arrivals  # the nodes by destination, end and number
    cdef const int* first_arrival  # by place
    cdef const int* by_end
    cdef const float* own  # by node: the cost of having it, and of opening a path with it
    cdef const float* opening
    cdef const float* leaving  # by family and node
    cdef const float* entering
    cdef float* vectors[3]
    cdef float* hubs  # by family, place, layer and cell: the best of what has arrived so far
    cdef int* cursors  # by family, place, layer and source place
    cdef tuple storage, prices

    cdef void run(self) noexcept nogil
    cdef void absorb(self, int family, int index) noexcept nogil
    cdef Step before(self, int index, int layer, int cell) noexcept nogil


cdef inline float* vector(Sweep sweep, int layer, int index) noexcept nogil:
    """By cell. Only those from `first_cell` to the node's last exist."""
    return sweep.vectors[layer] + <size_t>index * (sweep.width[layer] + 1) - first_cell(sweep, layer, index)


cdef inline int last_cell(Sweep sweep, int index) noexcept nogil:
    return sweep.node[index].end // sweep.grain


cdef inline int first_cell(Sweep sweep, int layer, int index) noexcept nogil:
    return last_cell(sweep, index) - sweep.width[layer]
