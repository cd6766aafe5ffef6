"""The greedy first duties, piece by piece in order of time."""

from libc.math cimport INFINITY, fabs

from runcut_kernels.arrays cimport ints
from runcut_kernels.chains.rules cimport Rating
from runcut_kernels.chains.solution cimport Chain, Chains, Splice, charge_caps, joined, rate_splice, weigh
from runcut_kernels.interfaces cimport require_whole
from runcut_kernels.score cimport RULES, Score, subtract

from runcut_vehicle_crew.duties.outline cimport Leg, OutlinedRules
from runcut_vehicle_crew.duties.rows cimport NONE

import numpy as np

cdef enum:
    MOST_LEGS = 256  # of a piece
    MOST_SEEN = 400  # waiting duties that are looked at for one piece
    MOST_TRIED = 48  # of those, the ones that could be there in time
    MOST_FITTING = 8  # and of those, the ones that the piece does no harm

ctypedef struct Offer:  # a duty would drive the first legs of a piece
    int duty, legs
    double harm  # the rise in its weighed violations
    double cost  # the rise in its cost, less the worth of the minutes that it covers


def fill_duties(Chains duties not None):
    """Give all legs to duties. A crew stays on its bus for as long as its rules allow.

    Args:
        duties: No chains yet, on rules whose items are legs in order of time.
    """
    require_whole(duties)
    if (
        not isinstance(duties.rules, OutlinedRules)
        or (<OutlinedRules>duties.rules).legs == NULL
        or duties.count
    ):
        raise TypeError("first duties need empty chains of legs")
    cdef Dispatcher dispatcher = Dispatcher(duties)
    cdef int leg
    with nogil:
        for leg in range(duties.rules.size):
            if duties.place[leg].chain < 0:
                dispatcher.dispatch(leg)
            dispatcher.pass_leg(leg)


cdef class Dispatcher:
    """Duties wait in a list for each place, by their last legs. The last to arrive comes first."""

    cdef Chains duties
    cdef OutlinedRules rules
    cdef double weights[RULES]
    cdef double minute_worth
    cdef int piece[<int>MOST_LEGS]
    cdef int piece_length
    cdef int* latest  # by place, the head of its list
    cdef int* earlier  # by leg, the next in its list
    cdef const int* nearest  # by place, all places in order of the travel from them to it
    cdef tuple storage

    def __cinit__(self, Chains duties not None):
        if not isinstance(duties.rules, OutlinedRules):
            raise TypeError("the chains are not of legs")
        cdef int rule
        self.duties = duties
        self.rules = duties.rules
        travel = duties.rules.instance.crew_travel
        travel = np.where(travel < 0, np.inf, travel)
        self.storage = (
            np.full(len(travel), NONE, dtype=np.int32),
            np.empty(self.rules.size + 1, dtype=np.int32),
            np.ascontiguousarray(np.argsort(travel.T, axis=1, kind="stable"), dtype=np.int32),
        )
        self.latest = ints(self.storage[0])
        self.earlier = ints(self.storage[1])
        self.nearest = ints(self.storage[2])
        for rule in range(RULES):
            self.weights[rule] = duties.penalties[rule] if rule < len(duties.penalties) else 1
        self.minute_worth = duties.unit / max(self.rules.outline.normal, 0.8 * self.rules.outline.max_worked)

    cdef void pass_leg(self, int leg) noexcept nogil:
        if self.duty_ended_by(leg) != NONE:
            self.earlier[leg] = self.latest[self.rules.legs[leg].destination]
            self.latest[self.rules.legs[leg].destination] = leg

    cdef int duty_ended_by(self, int leg) noexcept nogil:
        cdef int duty = self.duties.place[leg].chain
        return duty if self.duties.place[leg].at == self.duties.chain[duty].length - 1 else NONE

    cdef int dispatch(self, int first) except -1 nogil:
        """Give the piece that begins with a leg to the duty that suits it best, as far as that can go."""
        self.list_piece(first)
        cdef Offer best
        self.find_offer(self.duties.order[self.duties.count], INFINITY, &best)
        self.ask_waiting(&self.rules.legs[first], &best)
        cdef const Chain* duty = &self.duties.chain[best.duty]
        cdef Splice splice = self.splice_of(best.duty, best.legs)
        cdef Rating rating
        rate_splice(self.duties, &splice, &rating)
        cdef int length = joined(self.duties.buffer, duty, duty.length, duty.length, self.piece, best.legs)
        return self.duties.put(best.duty, self.duties.buffer, length, &rating)

    cdef void list_piece(self, int leg) noexcept nogil:
        """The free legs of a bus from this one on, until it is parked for as long as a split."""
        cdef const Leg* legs = self.rules.legs
        cdef int follower
        self.piece_length = 0
        while True:
            self.piece[self.piece_length] = leg
            self.piece_length += 1
            follower = legs[leg].follower
            if not leg < follower < self.rules.size or self.piece_length == MOST_LEGS:
                return
            if self.duties.place[follower].chain >= 0:
                return
            if (
                legs[follower].start - legs[leg].end >= self.rules.outline.split_gap
                and not legs[leg].is_stand
            ):
                return
            leg = follower

    cdef int ask_waiting(self, const Leg* first, Offer* best) except -1 nogil:
        cdef int places = self.rules.outline.places
        cdef const Leg* last
        cdef int* link
        cdef Offer offer
        cdef int seen = 0
        cdef int tried = 0
        cdef int fitting = 0
        cdef int at, place, duty, wait
        for at in range(places):
            place = self.nearest[<size_t>first.origin * places + at]
            link = &self.latest[place]
            while link[0] != NONE:
                if seen == MOST_SEEN or tried == MOST_TRIED or fitting == MOST_FITTING:
                    return 0
                seen += 1
                duty = self.duty_ended_by(link[0])
                if duty == NONE or self.is_over(duty, first.start):
                    link[0] = self.earlier[link[0]]
                    continue
                last = &self.rules.legs[link[0]]
                wait = first.start - last.end - self.rules.outline.travel[place * places + first.origin]
                if wait >= 0 and last.depot == first.depot:
                    tried += 1
                    self.find_offer(duty, best.harm, &offer)
                    fitting += offer.harm <= max(best.harm, 0)
                    if offer.harm < best.harm or offer.harm == best.harm and offer.cost < best.cost:
                        best[0] = offer
                link = &self.earlier[link[0]]
        return 0

    cdef bint is_over(self, int number, int time) noexcept nogil:
        """Whether a duty has too little of its spread or its work left to be worth asking."""
        cdef const Chain* duty = &self.duties.chain[number]
        cdef int start = self.rules.legs[duty.items[0]].start
        cdef int end = self.rules.legs[duty.items[duty.length - 1]].end
        return (
            time - start > self.rules.outline.max_spread or end - start > 0.9 * self.rules.outline.max_worked
        )

    cdef Splice splice_of(self, int duty, int legs) noexcept nogil:
        return Splice(duty, self.duties.chain[duty].length, &self.piece[0], legs, duty, 0, 0)

    cdef int find_offer(self, int duty, double most_harm, Offer* best) except -1 nogil:
        """The most legs that a duty can take with the least harm. A stand alone is no piece."""
        best[0] = Offer(duty, 1, INFINITY, INFINITY)
        cdef const Leg* first = &self.rules.legs[self.piece[0]]
        cdef Score change
        cdef double harm
        cdef int fewest = 2 if first.is_stand != 0 and self.piece_length > 1 else 1
        cdef int legs
        for legs in range(fewest, self.piece_length + 1):
            self.price(duty, legs, &change)
            harm = harm_of(&change, self.weights)
            if harm > best.harm:
                break
            best[0] = Offer(duty, legs, harm, change.cost)
            if harm > max(most_harm, 0) and not self.rules.outline.shortest_piece:
                break
        best.cost -= self.minute_worth * (self.rules.legs[self.piece[best.legs - 1]].end - first.start)
        return 0

    cdef int price(self, int duty, int legs, Score* change) except -1 nogil:
        cdef const Chain* old = &self.duties.chain[duty]
        cdef Splice splice = self.splice_of(duty, legs)
        cdef Rating rating
        rate_splice(self.duties, &splice, &rating)
        change[0] = rating.score
        subtract(change, &old.rating.score)
        weigh(self.duties, &rating, 1)
        if old.length:
            weigh(self.duties, &old.rating, -1)
        charge_caps(self.duties, 0, old.length == 0, change)
        return 0


cdef inline double harm_of(const Score* change, const double* weights) noexcept nogil:
    cdef double harm = 0
    cdef int rule
    for rule in range(RULES):
        harm += weights[rule] * change.broken[rule]
    return harm if fabs(harm) > 1e-6 else 0
