# Nodes are pieces of a crew's work, in order of time. A path through them lies within one part of a duty: all
# of it, or what is on one side of its unpaid gap. Times count in cells of `step` minutes. A node's vector
# holds the least cost of a path that ends with it, by the cell in which that path began.
cimport cython

cdef enum:
    NEVER = 1 << 28  # minutes
    MOST_FAMILIES = 2
    MOST_BANDS = 4
    FOLLOWS = -1  # in place of a family
    OPENS = -2

ctypedef struct Node:
    int start, end
    int previous[2]  # nodes that it may follow at no cost, or -1
    int rests[2]  # whether there is a break between
    float driving

ctypedef struct Way:  # from one place to another
    int minutes[2]  # the least gap for the link, and for a break
    float cost

ctypedef struct Family:  # of links. It has its own numbering of places.
    int origins, destinations, count
    const Way* way  # by the origin of the later node, and the destination of the earlier
    const int* origin  # by node
    const int* destination
    const float* leaving  # by node: what a link from it costs, and one to it
    const float* entering
    const int* arrivals  # the `count` nodes that links may leave, by destination, end and number
    const int* first_arrival  # by destination
    const int* by_end  # the same nodes by their end

ctypedef struct Vectors:
    float* values
    int width  # how many cells before a node's last a path may begin

ctypedef struct Timeline:  # by origin and cell: the best of what has arrived so far
    float* values
    int* cursors  # by origin and destination

ctypedef struct Step:  # backwards along a path
    int node, family
    double cost  # of the link


@cython.final
cdef class Graph:
    cdef int size, step, cells, families
    cdef const Node* node
    cdef Family family[<int>MOST_FAMILIES]
    cdef list arrays

    cdef Vectors new_vectors(self, int width, list owner) except *
    cdef int new_timelines(self, Timeline* timelines, list owner) except -1


@cython.final
# Paths with no break. They fall into bands by their length, and each band has its prices.
cdef class Stretches:
    cdef Graph graph
    cdef int bands
    cdef Vectors band[<int>MOST_BANDS]
    cdef Vectors best  # for each cell, that of its band
    cdef float* own  # by band and node
    cdef const int* begin  # by node: the cell in which a path begins that opens with it
    cdef const float* opening
    cdef Timeline timelines[<int>MOST_FAMILIES]
    cdef list arrays
    cdef bint is_priced

    cdef int band_of(self, int index, int cell) noexcept nogil
    cdef Step before(self, int band, int index, int cell) noexcept nogil


@cython.final
cdef class Rests:  # paths that begin with one of `first`, and have a break
    cdef Graph graph
    cdef Stretches first
    cdef bint has_middle  # false if a stretch of `first` may be as long as any path
    cdef Vectors arriving  # they end with a break before the node
    cdef Vectors rested  # they end with the node
    cdef Vectors either  # the same, with or without a break
    cdef Timeline timelines[2][<int>MOST_FAMILIES]
    cdef list arrays
    cdef bint is_priced

    cdef Step before(self, bint is_arriving, int index, int cell, bint* was_rested) noexcept nogil


cdef inline int last_cell(Graph graph, int index) noexcept nogil:
    return graph.node[index].end // graph.step


cdef inline int first_cell(Graph graph, Vectors vectors, int index) noexcept nogil:
    return last_cell(graph, index) - vectors.width


cdef inline float* vector(Graph graph, Vectors vectors, int index) noexcept nogil:
    """By cell. Only those from `first_cell` to `last_cell` exist."""
    return vectors.values + <size_t>index * (vectors.width + 1) - first_cell(graph, vectors, index)
