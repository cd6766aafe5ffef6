from runcut_kernels.grid cimport Grid
from runcut_kernels.score cimport Score

cdef enum:
    MOST_COUNTERS = 64  # as in tables.py

cdef enum:  # the rules of a score
    SEQUENCE = 0
    COUNTS = 1

ctypedef struct Edge:  # of an automaton, from a state by a value
    int next, broken
    int last  # a value like that which led to the state, or -1 at the start

ctypedef struct Automaton:
    int first_edge, states

ctypedef struct Limit:
    int least, most, step

ctypedef struct Need:
    double people, under, over


cdef class GridRules:
    cdef readonly int people, days, values, counters
    cdef readonly double unit  # a typical price
    cdef readonly bint is_whole  # every cost is a whole number
    cdef const double* price
    cdef const Need* need
    cdef const Edge* edges
    cdef const Automaton* automata
    cdef const int* adds
    cdef const Limit* limits
    cdef object tables


cdef class ShiftGrid(Grid):
    cdef readonly GridRules rules
    cdef int* state  # by person and day, before that day
    cdef int* count  # by person and counter
    cdef int* load  # by day and value
    cdef int* faults  # by person, the violation of the automaton
    cdef int* scratch  # two rows
    cdef int memory  # the length of the array that holds all those, and the cells
    cdef object storage

    # `new` is a whole row, of which only the days from `begin` up to `end` are read.
    cdef void price_row(self, int person, int begin, int end, const int* new, Score* change) noexcept nogil
    cdef void price_cover(self, int person, int begin, int end, const int* new, Score* change) noexcept nogil
    cdef bint is_row_legal(self, int person) noexcept nogil
    cdef void put(self, int person, int begin, int end, const int* new) noexcept nogil  # keeps the score


cdef inline const Edge* edges_of(GridRules rules, int person) noexcept nogil:
    return rules.edges + rules.automata[person].first_edge


cdef inline const int* adds_of(GridRules rules, int day, int last, int value) noexcept nogil:
    return rules.adds + ((day % 7 * (rules.values + 1) + last + 1) * rules.values + value) * rules.counters


cdef inline const double* prices_of(GridRules rules, int person) noexcept nogil:
    return rules.price + <size_t>person * rules.days * rules.values


cdef inline double one_more(const Need* need, double load) noexcept nogil:
    """What another person on a value adds to the cost."""
    cdef double lack = min(max(need.people - load, 0), 1)
    return need.over * (1 - lack) - need.under * lack
