# Cost and violation are separate numbers. Only a search, which owns the weights, ever adds them up.

cdef enum:
    RULES = 7  # at least 7; with the cost, that fills one cache line

ctypedef struct Score:
    double cost
    double broken[RULES]  # by how much each rule is broken; never negative, except in a difference


cdef inline void clear(Score* score) noexcept nogil:
    cdef int rule
    score.cost = 0
    for rule in range(RULES):
        score.broken[rule] = 0


cdef inline void add(Score* total, const Score* part) noexcept nogil:
    cdef int rule
    total.cost += part.cost
    for rule in range(RULES):
        total.broken[rule] += part.broken[rule]


cdef inline void subtract(Score* total, const Score* part) noexcept nogil:
    cdef int rule
    total.cost -= part.cost
    for rule in range(RULES):
        total.broken[rule] -= part.broken[rule]


# The two sums below add their first seven rules as a tree, which the processor works on in parallel.
cdef inline double violation(const Score* score) noexcept nogil:
    cdef const double* by = score.broken
    cdef double total = ((by[0] + by[1]) + (by[2] + by[3])) + ((by[4] + by[5]) + by[6])
    cdef int rule
    for rule in range(7, RULES):
        total += by[rule]
    return total


cdef inline bint is_legal(const Score* score) noexcept nogil:
    return violation(score) < 1e-7


cdef inline double penalised(const Score* score, const double* weights) noexcept nogil:
    cdef const double* by = score.broken
    cdef double total = (
        ((score.cost + by[0] * weights[0]) + (by[1] * weights[1] + by[2] * weights[2]))
        + ((by[3] * weights[3] + by[4] * weights[4]) + (by[5] * weights[5] + by[6] * weights[6]))
    )
    cdef int rule
    for rule in range(7, RULES):
        total += by[rule] * weights[rule]
    return total


cdef inline double tolerance(double cost) noexcept nogil:
    """The least gain that counts. It shrinks with costs below 1, which may all be tiny."""
    return 1e-7 * min(max(cost, -cost), 1)


cdef inline bint outranks(const Score* one, const Score* other, const double* weights) noexcept nogil:
    """A legal score beats an illegal one; otherwise the lower penalised cost wins."""
    if is_legal(one) != is_legal(other):
        return is_legal(one)
    cdef double rival = penalised(other, weights)
    return penalised(one, weights) < rival - tolerance(rival)


cdef inline int read_score(object value, Score* score) except -1:
    """From a cost, or (cost, violation), or (cost, [violation of each rule])."""
    cdef int rule
    clear(score)
    if value is None:
        raise TypeError("a cost, a price or a score cannot be None. Is a `return` missing?")
    if not isinstance(value, tuple):
        score.cost = value
        return 0
    score.cost, broken = value
    if not hasattr(broken, "__len__"):
        score.broken[0] = broken
        return 0
    if len(broken) > RULES:
        raise ValueError(f"a score has room for {RULES} rules, not {len(broken)}")
    for rule in range(len(broken)):
        score.broken[rule] = broken[rule]
    return 0


cdef inline bint is_number(const Score* score) noexcept nogil:
    """False if the cost or a violation is NaN."""
    cdef double broken = violation(score)
    return score.cost == score.cost and broken == broken


cdef inline tuple score_tuple(const Score* score):
    cdef int rule
    return score.cost, tuple([score.broken[rule] for rule in range(RULES)])
