# The legal steps among some items, for chains of one kind. A node is an item in a state. Node 0 is the
# outside.
from runcut_kernels.resources.machine cimport Machine, Program
from runcut_kernels.resources.rules cimport DeclaredRules, Workspace

ctypedef struct Arc:
    float cost
    int source
    # A label in cell c of the source may pass if c <= top, and is then in cell max(c + shift, low) or above.
    short shift, top
    unsigned char low, way

ctypedef struct Closing:
    double cost, add, floor, limit  # the last three are the load's
    int source, way, ending

ctypedef struct Node:
    int row, item, state
    int first, last  # arcs[first:last] lead here
    int first_of_all, last_of_all  # the same in `all_arcs`
    int first_closing, last_closing
    int least_cell
    bint closes  # under the present fixings
    double bias  # a load's cell is (load + bias) / grain. Aligning cells to the clock keeps rounding small.


cdef class StateGraph:
    cdef readonly DeclaredRules rules
    cdef readonly object items
    cdef readonly int size, kind, node_count, arc_count, open_count, cells
    cdef readonly bint complete
    cdef const Program* program
    cdef Node* node
    cdef Arc* arcs  # those that the fixings leave open
    cdef Arc* all_arcs
    cdef Closing* closings
    cdef double* ranges  # by node: the least values and excesses, and then the greatest
    cdef int load, closing_count, node_room, arc_room, closing_room, stride
    cdef double grain
    cdef list states  # in which chains can end, by ending
    cdef object ending_ranges, endings, floors
    cdef float* bounds  # by node and cell: the least reduced cost of a chain's rest

    cdef void look_ahead(self, const double* duals, const double* floors) noexcept nogil
    cdef object _choose_cells(self, load)
    cdef object _tabulate_endings(self)


cdef inline float* bounds_of(StateGraph graph, int index) noexcept nogil:
    return graph.bounds + <size_t>index * graph.stride


cdef inline int cell_of(StateGraph graph, const Node* node, double load) noexcept nogil:
    return <int>min(max((load + node.bias) / graph.grain + 1e-9, 0), graph.cells - 1)
