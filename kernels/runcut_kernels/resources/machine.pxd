# The machine that runs a declaration's programs, and the algebra of the steps that they describe.
#
# Whatever a step does to a resource x comes to: x becomes max(x + add, floor), and on the way it exceeds a
# limit by at most max(x - limit, excess). Two such steps make one of the same form, so a whole stretch of a
# chain is summed up in four numbers for each resource (after Vidal et al., 2013).
from libc.math cimport INFINITY
from libc.stdint cimport uint64_t
from libc.string cimport memcpy

from runcut_kernels.score cimport Score, add

cdef enum:
    OUTSIDE = -1
    BEAM = 24  # the most labels that a rating keeps

cdef enum Entry:  # the programs
    OPENING, LINKING, CLOSING, VISITING, FINISHING, ENCLOSING, FOLLOWING, NEARING, ENTRIES

cdef enum:  # the first registers. Then come the resources' values and excesses, and their upper ends.
    BEFORE, AFTER, KIND, STATE, INPUTS

ctypedef struct Instruction:
    int code, to, a, b, c

ctypedef struct Lookup:
    const double* values
    double last_row, last_column
    size_t columns

ctypedef struct Rank:  # one label is no worse than another only if sign x its number at `at` is no higher
    int at
    bint is_word  # a set of bits, which is lower if it is a subset
    double sign

ctypedef struct Program:
    const Instruction* entry[<int>ENTRIES]
    const Lookup* table
    const double* registers  # as they start: the constants are in place
    const double* hard  # by resource: 1 if an excess is a violation, and else 0
    const int* rule  # by resource: the rule of a score that such an excess adds to
    const int* unseen  # by resource: it depends on more of the state than a graph sees
    int seen_states  # a graph sees the state modulo this
    const Rank* ranks
    const uint64_t* signature  # by item, a hash of what the tables say of it
    int register_count, rank_count, resources, states, ways, counters, length
    int words  # the last so many resources are sets of bits, to which a step adds its own
    size_t step_size, label_size

ctypedef struct Step:  # followed by each resource's add, floor, limit and excess
    Score score
    int state  # after it
    int way
    bint branches  # in some state, the link has several ways
    int length  # in links

ctypedef struct Label:  # a chain's beginning; followed by each resource's value, and then each one's excess
    Score score
    int state
    int origin  # its place in a history

ctypedef struct Front:  # the labels of one beginning, none of which dominates another
    char* labels
    int count

ctypedef struct Choice:  # an entry of a history
    int origin, way

ctypedef struct Remembered:
    uint64_t key
    int first, count

ctypedef struct Machine:  # one thread's
    const Program* program
    double* register "registers"
    char* steps  # room for one link's ways
    Front front, spare
    double* counts
    # A cache of steps, if `slots` is not NULL. It is emptied when its store is full.
    Remembered* slots
    char* store
    char* visits  # a second cache, of `visit_mask` + 1 visits, each behind its key
    size_t visit_mask
    size_t slot_mask, stored, room
    Choice* history  # NULL unless the ways are wanted
    int history_count


cdef size_t machine_size(const Program* program) noexcept nogil
cdef void open_machine(Machine* machine, const Program* program, char* memory) noexcept nogil
cdef int add_cache(Machine* machine, size_t steps) except -1 nogil
cdef double answer(Machine* machine, Entry entry, int before, int after) noexcept nogil
# Both give the ways from one item, in a state, through a visit of the next. They last until the next call.
cdef int work_out(Machine* machine, int before, int after, int state, int kind) noexcept nogil
cdef const char* fetch(
    Machine* machine, int before, int after, int state, int kind, int* count
) noexcept nogil
cdef void visit(Machine* machine, Step* step, int item) noexcept nogil
cdef void finish(
    Machine* machine, Entry entry, int state, int kind, Score* score, double* counts
) noexcept nogil
cdef void begin(Machine* machine) noexcept nogil
cdef void advance(Machine* machine, int before, int after, int kind) noexcept nogil
cdef int conclude(Machine* machine, int kind, Score* score, double* counts) noexcept nogil


cdef inline double* numbers(const Step* step) noexcept nogil:
    return <double*>(step + 1)


cdef inline double* values(const Label* label) noexcept nogil:
    return <double*>(label + 1)


cdef inline Step* step_at(const Program* program, const char* steps, int at) noexcept nogil:
    return <Step*>(steps + at * program.step_size)


cdef inline Label* label_at(const Program* program, const char* labels, int at) noexcept nogil:
    return <Label*>(labels + at * program.label_size)


cdef inline void open_step(const Program* program, Step* step, int state) noexcept nogil:
    """Make it the step that does nothing."""
    cdef double* own = numbers(step)
    cdef int at
    step[0] = Step(Score(0, [0, 0, 0, 0, 0, 0, 0]), state, 0, False, 1)
    for at in range(0, 4 * program.resources, 4):
        own[at] = 0
        own[at + 1] = -INFINITY
        own[at + 2] = INFINITY
        own[at + 3] = -INFINITY


cdef inline double united(double bits, double other_bits) noexcept nogil:
    return <long long>bits | <long long>other_bits


cdef inline void carry(
    const Program* program, const double* source, const double* step, double* target
) noexcept nogil:
    """Take values and excesses through a step's numbers. `target` may be `source`."""
    cdef int count = program.resources
    cdef double value
    cdef int at
    for at in range(count - program.words):
        value = source[at]
        target[count + at] = max(source[count + at], max(value - step[2], step[3]))
        target[at] = max(value + step[0], step[1])
        step += 4
    for at in range(count - program.words, count):
        target[count + at] = source[count + at]
        target[at] = united(source[at], step[0])
        step += 4


cdef inline void take(
    const Program* program, const Label* source, const Step* step, Label* label
) noexcept nogil:
    """`label` may be `source`."""
    label.score = source.score
    label.state = step.state
    label.origin = source.origin
    add(&label.score, &step.score)
    carry(program, values(source), numbers(step), values(label))


cdef inline void prepend(
    const Program* program, const Step* first, const Step* rest, Step* both
) noexcept nogil:
    """The step that does `first` and then `rest`. `both` may be `first`."""
    cdef const double* one = numbers(first)
    cdef const double* two = numbers(rest)
    cdef double* out = numbers(both)
    cdef int at
    both[0] = Step(first.score, rest.state, first.way, first.branches, first.length + rest.length)
    add(&both.score, &rest.score)
    for at in range(4 * (program.resources - program.words), 4 * program.resources, 4):
        memcpy(out + at + 1, two + at + 1, 3 * sizeof(double))
        out[at] = united(one[at], two[at])
    for at in range(0, 4 * (program.resources - program.words), 4):
        out[at + 3] = max(max(one[at + 3], two[at + 3]), one[at + 1] - two[at + 2])
        out[at + 2] = min(one[at + 2], two[at + 2] - one[at])
        out[at] = one[at] + two[at]
        out[at + 1] = max(one[at + 1] + two[at], two[at + 1])


cdef inline bint is_no_worse(
    const Rank* ranks, int count, const double* one, const double* other
) noexcept nogil:
    cdef double own, others
    cdef int at
    for at in range(count):
        own = one[ranks[at].at]
        others = other[ranks[at].at]
        if ranks[at].sign * (own - others) > 1e-9:
            return False
        if ranks[at].is_word and united(own, others) != max(own, others):
            return False
    return True
