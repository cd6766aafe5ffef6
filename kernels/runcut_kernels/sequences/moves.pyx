"""The neighbourhoods of permutations and assignments. A move is two numbers."""

from libc.stdint cimport uint64_t
from runcut_kernels.generator cimport Random, below
from runcut_kernels.interfaces cimport Attributes, Move, Neighborhood, Solution, require_class
from runcut_kernels.score cimport Score, add
from runcut_kernels.sequences.assignment cimport Assignment
from runcut_kernels.sequences.costs cimport INSERT, REASSIGN, SWAP
from runcut_kernels.sequences.permutation cimport Permutation
from runcut_kernels.sequences.vector cimport Vector, price_in_full

from runcut_kernels.sequences.vector import MOVES


cdef class PairMoves(Neighborhood):
    """The base of the moves on two places."""

    cdef int kind

    def __cinit__(self):
        self.move_size = 2

    def validate(self, Vector solution not None, move):
        """Raise IndexError unless the move names two places, which only an insertion may have falling."""
        one, other = move
        if not 0 <= min(move) < max(move) < solution.length or (one > other and self.kind != INSERT):
            raise IndexError(f"{move} does not name two places of {solution.length}")

    def prepare(self, solution):
        """Raise TypeError unless the solution is of the kind that this works on."""
        require_class(self, solution, Vector)

    cdef int c_sample(self, Solution solution, Random random, Move* move) except -1 nogil:
        cdef int length = (<Vector>solution).length
        if length < 2:
            return 0
        move.a, move.b = below(random, length), below(random, length - 1)
        move.b += move.b >= move.a
        if self.kind != INSERT and move.a > move.b:
            move.a, move.b = move.b, move.a
        if (<Vector>solution).is_restricted:
            length = (<Vector>solution).reach(self.kind, move.a, move.b) - move.a
            move.b = move.a + (1 + below(random, length) if length > 0 else -1 - below(random, -length))
            return length != 0
        return 1

    cdef int c_next(self, Solution solution, Move* move, bint first) except -1 nogil:
        cdef int length = (<Vector>solution).length
        if first:
            move.a = move.b = 0
        move.b += 1 + (move.b + 1 == move.a)
        if move.b >= length:
            move.a += 1
            move.b = 0 if self.kind == INSERT else move.a + 1
        return move.a < length and move.b < length

    cdef int c_price(self, Solution solution, const Move* move, Score* change) except -1 nogil:
        return (<Vector>solution).price(self.kind, move.a, move.b, change)

    cdef int c_apply(self, Solution solution, const Move* move) except -1 nogil:
        (<Vector>solution).make(self.kind, move.a, move.b)
        return 0


cdef class Reordering(PairMoves):
    """Moves on a permutation: "insert", "swap" or "reverse", as its `delta` has them."""

    def __cinit__(self, str name not None):
        self.kind = MOVES.index(name)

    def prepare(self, solution):
        """Raise TypeError unless the solution is of the kind that this works on."""
        require_class(self, solution, Permutation)

    cdef int c_attributes(self, Solution solution, const Move* move, Attributes* out) except -1 nogil:
        """An item that has moved stays, and two that have traded places do not trade back."""
        cdef uint64_t one = (<Vector>solution).entry[move.a], other = (<Vector>solution).entry[move.b]
        out.made = out.dropped = one if self.kind == INSERT else (max(one, other) + 1) << 32 | min(one, other)
        return 0


cdef class TradeValues(PairMoves):
    """Two items of an assignment trade their values."""

    def __cinit__(self):
        self.kind = SWAP

    def prepare(self, solution):
        """Raise TypeError unless the solution is of the kind that this works on."""
        require_class(self, solution, Assignment)

    cdef int c_sample(self, Solution solution, Random random, Move* move) except -1 nogil:
        cdef const int* value = (<Vector>solution).entry
        return PairMoves.c_sample(self, solution, random, move) and value[move.a] != value[move.b]

    cdef int c_price(self, Solution solution, const Move* move, Score* change) except -1 nogil:
        return price_trade(<Vector>solution, move.a, move.b, change)


cdef int price_trade(Vector vector, int one, int other, Score* change) except -1 nogil:
    """As two changes of value, the second after the first."""
    cdef int own = vector.entry[one], theirs = vector.entry[other]
    cdef Score second, before = vector.score
    if own == theirs or not vector.quick_price(REASSIGN, one, theirs, change):
        return price_in_full(vector, SWAP, one, other, change)
    vector.make(REASSIGN, one, theirs)
    add(&vector.score, change)
    try:
        vector.price(REASSIGN, other, own, &second)
    finally:
        vector.make(REASSIGN, one, own)
        vector.score = before
    add(change, &second)
    return 0


cdef class Reassign(Neighborhood):
    """Item a of an assignment takes the value b."""

    def __cinit__(self):
        self.move_size = 2

    def prepare(self, solution):
        """Raise TypeError unless the solution is of the kind that this works on."""
        require_class(self, solution, Assignment)

    def validate(self, Assignment solution not None, move):
        """Raise IndexError unless the move names an item and another value."""
        item, value = move
        if not (0 <= item < solution.size and 0 <= value < solution.choices) or value == solution.entry[item]:
            raise IndexError(f"{move} does not name an item and another value")

    cdef int c_sample(self, Solution solution, Random random, Move* move) except -1 nogil:
        return (<Vector>solution).random_move(random, &move.a, &move.b) >= 0

    cdef int c_next(self, Solution solution, Move* move, bint first) except -1 nogil:
        if first:
            move.a, move.b = 0, -1
        while move.a < (<Vector>solution).size:
            move.b += 1 + (move.b + 1 == (<Vector>solution).entry[move.a])
            if move.b < (<Assignment>solution).choices:
                return 1
            move.a, move.b = move.a + 1, -1
        return 0

    cdef int c_price(self, Solution solution, const Move* move, Score* change) except -1 nogil:
        return (<Vector>solution).price(REASSIGN, move.a, move.b, change)

    cdef int c_apply(self, Solution solution, const Move* move) except -1 nogil:
        (<Vector>solution).make(REASSIGN, move.a, move.b)
        return 0

    cdef int c_attributes(self, Solution solution, const Move* move, Attributes* out) except -1 nogil:
        out.made = <uint64_t>move.a << 32 | move.b
        out.dropped = <uint64_t>move.a << 32 | (<Vector>solution).entry[move.a]
        return 0
