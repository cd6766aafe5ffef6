# The steps among some items. Node `row x phases + phase` is an item in a phase; the last node is the outside.

from runcut_kernels.pricing.labelling cimport Label, Labelling, Step

ctypedef struct Arc:
    float cost
    int source
    short load
    short shift  # the load, in cells of the completion bounds
    char tally
    char straddles  # the load may carry over into one more cell
    char idle  # in a core: the rounds on the full graph since a label last took it

ctypedef struct Node:
    int row, item, phase, capacity
    int least_load  # above the capacity if no chain gets here
    int bias  # a load's cell is (load + bias) >> step_bits; aligning cells to the clock keeps rounding small
    int first, last  # arcs[first:last] lead here
    int first_of_all, last_of_all  # the same in `all_arcs`
    bint can_close, closes  # ever, and under the present fixings
    float lowest  # of its completion bounds
    Step closing


cdef class Graph:
    cdef readonly Labelling labelling
    cdef readonly object items
    cdef readonly int size, outside, arc_count, open_count
    cdef readonly bint complete
    cdef Node* node
    cdef Arc* arcs  # those that the fixings leave open
    cdef Arc* all_arcs
    cdef Arc* narrowed  # the memory of `arcs` under fixings; without any they are `all_arcs`
    cdef double* floors  # by phase and load, `span` to a phase
    cdef int span, step_bits, cells, arc_room
    cdef float* guide  # completion bounds, by node and cell: the least reduced cost of a chain's rest
    cdef float* endings  # by phase and bias: the floor of each cell

    cdef int link(self, int source, int row, Arc* found, int* counts, int room) except -1 nogil
    cdef int build(self, int most_arcs) except -1 nogil
    cdef void look_ahead(self, const double* duals, double tally_price) noexcept nogil
    cdef void end_at(self, int index, double tally_price) noexcept nogil
    # Both return 0 if no legal chain goes on so. `step` is the arc's reduced cost.
    cdef int advance(
        self, const Label* source, int target, const Arc* arc, double step, Label* label
    ) except -1 nogil
    cdef int close(self, const Label* source, int index, double tally_price, Label* label) except -1 nogil
    cdef object _lay_out_nodes(self)
    cdef object _tabulate_floors(self)


cdef inline float* guide_row(Graph graph, int index) noexcept nogil:
    """A node's completion bounds, by cell."""
    return graph.guide + <size_t>index * graph.cells + 1  # one spare cell stands on either side


cdef inline int cell(Graph graph, const Node* node, int load) noexcept nogil:
    return (load + node.bias) >> graph.step_bits
