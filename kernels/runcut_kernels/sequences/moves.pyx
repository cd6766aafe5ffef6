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


ctypedef struct Pair:  # a Move on two places
    int one, other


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

    cdef int c_sample(self, Solution solution, Random random, Move* given) except -1 nogil:
        cdef Pair* move = <Pair*>given
        cdef int length = (<Vector>solution).length
        if length < 2:
            return 0
        move.one = below(random, length)
        move.other = below(random, length - 1)
        move.other += move.other >= move.one
        if self.kind != INSERT and move.one > move.other:
            move.one, move.other = move.other, move.one
        if (<Vector>solution).is_restricted:
            length = (<Vector>solution).reach(self.kind, move.one, move.other) - move.one
            move.other = move.one + (1 + below(random, length) if length > 0 else -1 - below(random, -length))
            return length != 0
        return 1

    cdef int c_next(self, Solution solution, Move* given, bint first) except -1 nogil:
        cdef Pair* move = <Pair*>given
        cdef int length = (<Vector>solution).length
        if first:
            move.one = move.other = 0
        move.other += 1 + (move.other + 1 == move.one)
        if move.other >= length:
            move.one += 1
            move.other = 0 if self.kind == INSERT else move.one + 1
        return move.one < length and move.other < length

    cdef int c_price(self, Solution solution, const Move* given, Score* change) except -1 nogil:
        cdef const Pair* move = <const Pair*>given
        return (<Vector>solution).price(self.kind, move.one, move.other, change)

    cdef int c_apply(self, Solution solution, const Move* given) except -1 nogil:
        cdef const Pair* move = <const Pair*>given
        (<Vector>solution).make(self.kind, move.one, move.other)
        return 0


cdef class Reordering(PairMoves):
    """Moves on a permutation: "insert", "swap" or "reverse", as its `delta` has them."""

    def __cinit__(self, str name not None):
        self.kind = MOVES.index(name)

    def prepare(self, solution):
        """Raise TypeError unless the solution is of the kind that this works on."""
        require_class(self, solution, Permutation)

    cdef int c_attributes(self, Solution solution, const Move* given, Attributes* out) except -1 nogil:
        """An item that has moved stays, and two that have traded places do not trade back."""
        cdef const Pair* move = <const Pair*>given
        cdef uint64_t one = (<Vector>solution).entry[move.one]
        cdef uint64_t other = (<Vector>solution).entry[move.other]
        out.made = out.dropped = one if self.kind == INSERT else (max(one, other) + 1) << 32 | min(one, other)
        return 0


cdef class TradeValues(PairMoves):
    """Two items of an assignment trade their values."""

    def __cinit__(self):
        self.kind = SWAP

    def prepare(self, solution):
        """Raise TypeError unless the solution is of the kind that this works on."""
        require_class(self, solution, Assignment)

    cdef int c_sample(self, Solution solution, Random random, Move* given) except -1 nogil:
        cdef Pair* move = <Pair*>given
        cdef const int* value = (<Vector>solution).entry
        return PairMoves.c_sample(self, solution, random, given) and value[move.one] != value[move.other]

    cdef int c_price(self, Solution solution, const Move* given, Score* change) except -1 nogil:
        cdef const Pair* move = <const Pair*>given
        return price_trade(<Vector>solution, move.one, move.other, change)


cdef int price_trade(Vector vector, int one, int other, Score* change) except -1 nogil:
    """As two changes of value, the second after the first."""
    cdef int own = vector.entry[one]
    cdef int theirs = vector.entry[other]
    cdef Score second
    cdef Score before = vector.score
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


ctypedef struct Reassigning:  # a Move
    int item, value


cdef class Reassign(Neighborhood):
    """An item of an assignment takes another value."""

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

    cdef int c_sample(self, Solution solution, Random random, Move* given) except -1 nogil:
        cdef Reassigning* move = <Reassigning*>given
        return (<Vector>solution).random_move(random, &move.item, &move.value) >= 0

    cdef int c_next(self, Solution solution, Move* given, bint first) except -1 nogil:
        cdef Reassigning* move = <Reassigning*>given
        if first:
            move.item = 0
            move.value = -1
        while move.item < (<Vector>solution).size:
            move.value += 1 + (move.value + 1 == (<Vector>solution).entry[move.item])
            if move.value < (<Assignment>solution).choices:
                return 1
            move.item = move.item + 1
            move.value = -1
        return 0

    cdef int c_price(self, Solution solution, const Move* given, Score* change) except -1 nogil:
        cdef const Reassigning* move = <const Reassigning*>given
        return (<Vector>solution).price(REASSIGN, move.item, move.value, change)

    cdef int c_apply(self, Solution solution, const Move* given) except -1 nogil:
        cdef const Reassigning* move = <const Reassigning*>given
        (<Vector>solution).make(REASSIGN, move.item, move.value)
        return 0

    cdef int c_attributes(self, Solution solution, const Move* given, Attributes* out) except -1 nogil:
        cdef const Reassigning* move = <const Reassigning*>given
        out.made = <uint64_t>move.item << 32 | move.value
        out.dropped = <uint64_t>move.item << 32 | (<Vector>solution).entry[move.item]
        return 0
