"""A light copy of chains whose costs are sums over links, for trying a ruin and recreate without ratings.

It keeps each visit's resources and their slack (Savelsbergh, 1992), so a place for an item is judged in a
few operations. It may misjudge: the rules rate whatever is committed.
"""

from libc.math cimport INFINITY
from libc.stdlib cimport free
from libc.string cimport memcpy, memmove, memset

from runcut_kernels.arrays cimport floats, ints, resized
from runcut_kernels.chains.links cimport Links
from runcut_kernels.chains.solution cimport hold, partner_of, put_as, worth
from runcut_kernels.score cimport RULES, Score, clear
from runcut_kernels.generator cimport below

import numpy as np

cdef enum:
    BLINK = 100

cdef float NO_LINK = 1e9  # the cost of a link that cannot be

ctypedef struct Choice:
    int route, at  # the item goes ahead of that visit
    float detour
    int partner_at  # among the route's present visits


cdef class Sketch:
    """The routes of `chains`, whose rules have link terms.
    `insert` and `remove` leave the chains as they are.
    """

    def __cinit__(self, Chains chains not None):
        if chains.awaits_init or chains.rules.link_terms == NULL:
            raise TypeError("a sketch needs chains whose rules have the terms of their links")
        self.chains = chains
        self.slots = chains.slots
        self.width = chains.rules.size + 1
        self.storage = (
            np.full((self.slots, 2), -1, dtype=np.int32), np.zeros((2, self.slots), dtype=np.int32)
        )
        self.outward = chains.rules.link_terms
        self.terms = chains.rules.visit_terms
        self.inward = self.outward + self.width * self.width
        self.place = <Place*>ints(self.storage[0])
        self.touched = ints(self.storage[1])
        self.ahead = self.touched + self.slots
        self.routes = <Route*>resized(NULL, 2 * self.slots * sizeof(Route))
        memset(self.routes, 0, 2 * self.slots * sizeof(Route))
        self.saved = self.routes + self.slots
        cdef Links links = chains.links
        cdef size_t node
        cdef int at
        self.first_source = links.first_source
        self.first_target = links.first
        self.sources = <Neighbor*>resized(NULL, 2 * links.count * sizeof(Neighbor))
        self.targets = self.sources + links.count
        for node in range(1, self.width):
            for at in range(links.first_source[node - 1], links.first_source[node]):
                self.sources[at] = Neighbor(
                    links.sources[at] + 1, self.inward[node * self.width + links.sources[at] + 1]
                )
            for at in range(links.first[node - 1], links.first[node]):
                self.targets[at] = Neighbor(
                    links.link[at].after + 1, self.outward[node * self.width + links.link[at].after + 1]
                )

        self._measure_reach(links)
        self.may_open = True
        if chains.holders != NULL:
            self.storage += (np.zeros(chains.group_count, dtype=np.int32),)
            self.holders = ints(self.storage[3])

    cdef void _measure_reach(self, Links links):
        present = np.r_[False, self.chains.owners >= 0].astype(np.int32)
        present[1:][self.chains.left_out or []] = True
        self.storage += (np.full((self.width, 2), INFINITY, dtype=np.float32),)
        self.reach = floats(self.storage[2])
        self.rises = True
        cdef int* others = ints(present)
        cdef int node, at
        for node in range(1, self.width):
            for at in range(LANES):
                if self.terms[node].least_in.add[at] < 0:
                    self.rises = False
                    self.leniency[at] = -INFINITY
            if others[node]:
                self.reach[2 * node] = least_beyond(
                    self.inward + node * self.width, others, self.width, self.sources,
                    self.first_source + node - 1
                )
                self.reach[2 * node + 1] = least_beyond(
                    self.outward + node * self.width, others, self.width, self.targets,
                    self.first_target + node - 1
                )

    def __dealloc__(self):
        cdef int at
        for at in range(2 * self.slots if self.routes != NULL else 0):
            free(self.routes[at].visits)
        free(self.routes)
        free(self.sources)

    cdef int load(self) except -1 nogil:
        """Become like the chains. Pinned ones are left out."""
        cdef int id, at, node
        cdef Route* route
        for at in range(self.width):
            self.place[at].chain = -1
        self.ahead_count = self.touched_count = self.opened = 0
        self.rise = 0
        self.opens = False
        if self.holders != NULL:
            memcpy(self.holders, self.chains.holders, self.chains.group_count * sizeof(int))
        for id in range(self.slots):
            route = &self.routes[id]
            route.touched = route.ahead = False
            if id >= self.chains.touched and route.visits == NULL:
                continue
            reserve(route, self.chains.chain[id].length)
            route.length = 0 if self.chains.chain[id].pinned else self.chains.chain[id].length
            for at in range(1, route.length + 2):
                node = self.chains.chain[id].items[at - 1] + 1 if at <= route.length else 0
                route.visits[at].node = node
                route.visits[at].link = self.outward[route.visits[at - 1].node * self.width + node]
            self.refresh(id, 1, route.length + 1)
        return 0

    cdef void refresh(self, int id, int first, int last) noexcept nogil:
        """Bring a route up to date, whose links into the visits from `first` to `last` have changed."""
        cdef Visit* visits = self.routes[id].visits
        cdef int at, lane
        cdef int end = self.routes[id].length + 1
        cdef const VisitTerms* terms
        for at in range(first, end):
            terms = &self.terms[visits[at].node]
            self.place[visits[at].node] = Place(id, at)
            for lane in range(LANES):
                visits[at].value[lane] = max(
                    visits[at - 1].value[lane] + visits[at].link.add[lane], terms.floor[lane]
                )
        for lane in range(LANES):
            visits[end].most[lane] = self.terms[0].ceiling[lane]
        for at in range(min(last, end - 1), 0, -1):
            terms = &self.terms[visits[at].node]
            for lane in range(LANES):
                visits[at].most[lane] = min(
                    visits[at + 1].most[lane] - visits[at + 1].link.add[lane], terms.ceiling[lane]
                )

    cdef int touch(self, int id) except -1 nogil:
        cdef Route* route = &self.routes[id]
        if route.visits == NULL:
            reserve(route, 0)
        if not route.touched:
            copy_route(&self.saved[id], route)
            route.touched = True
            self.touched[self.touched_count] = id
            self.touched_count += 1
        if not route.ahead:
            route.ahead = True
            self.ahead[self.ahead_count] = id
            self.ahead_count += 1
        return 0

    cdef int remove(self, int id, const char* gone) except -1 nogil:
        """Take out of a route the items that are marked."""
        self.touch(id)
        cdef Route* route = &self.routes[id]
        cdef Visit* visits = route.visits
        cdef int at
        cdef int kept = 1
        cdef int first = 0
        cdef int last = 0
        cdef bint cut = False
        for at in range(1, route.length + 2):
            if visits[at].node and gone[visits[at].node - 1]:
                self.rise -= visits[at].link.cost
                self.place[visits[at].node].chain = -1
                cut = True
                self.note_holder(visits[at].node, -1)
                continue
            visits[kept] = visits[at]
            if cut:
                self.rise -= visits[kept].link.cost
                visits[kept].link = self.outward[visits[kept - 1].node * self.width + visits[kept].node]
                visits[kept].link.cost = min(visits[kept].link.cost, NO_LINK)
                self.rise += visits[kept].link.cost
                first = first or kept
                last = kept
                cut = False
            kept += 1
        route.length = kept - 2
        self.refresh(id, max(first, 1), last)
        return 0

    cdef int insert(self, int item, Random random, bint insists) except -1 nogil:
        """Put a free item and its partner where the detour is least, or into a route of their own.

        An optional item stays out if that is cheaper, unless it `insists`. Returns whether it has a place.
        """
        cdef double saving = worth(self.chains.rules, self.holders, item)
        if self.place[item + 1].chain >= 0 or saving <= 0:
            return self.place[item + 1].chain >= 0
        cdef int node = item + 1
        cdef int last = partner_of(self.chains.rules, item) + 1 or node
        if last != node and not self.chains.rules.leads[item]:
            node, last = last, node
        cdef float alone = self.inward[node * self.width].cost + self.outward[last * self.width].cost
        if last != node:
            alone += self.outward[node * self.width + last].cost
        cdef Choice best = Choice(-2, 1, INFINITY if insists else saving, 1)
        if self.may_open and (alone < best.detour or saving == INFINITY):
            best = Choice(-1, 1, alone, 1)
        if last != node:
            choose_for_pair(self, node, last, random, &best)
        else:
            beside_neighbors(self, node, random, &best)
            elsewhere(self, node, random, &best)
        if best.route == -2:
            return False
        if best.route == -1:
            best.route = self.empty_route()
        self.touch(best.route)
        if last != node:
            self.seat(last, best.route, best.partner_at)
        self.seat(node, best.route, best.at)
        return True

    cdef int seat(self, int node, int id, int at) except -1 nogil:
        """Put an item ahead of a visit."""
        cdef Route* route = &self.routes[id]
        reserve(route, route.length + 1)
        cdef Visit* visit = route.visits + at
        memmove(visit + 1, visit, (route.length + 2 - at) * sizeof(Visit))
        self.rise -= visit.link.cost
        visit.node = node
        visit.link = self.inward[node * self.width + (visit - 1).node]
        visit[1].link = self.outward[node * self.width + visit[1].node]
        # Half a pair may make a link that cannot be, until the other half is seated.
        visit.link.cost = min(visit.link.cost, NO_LINK)
        self.rise += <double>visit.link.cost + visit[1].link.cost
        route.length += 1
        self.refresh(id, at, at)
        self.note_holder(node, 1)
        return 0

    cdef void note_holder(self, int node, int sign) noexcept nogil:
        cdef Score change
        if self.holders != NULL:
            clear(&change)
            hold(self.chains.rules, self.holders, node - 1, sign, &change)
            self.rise += change.cost + NO_LINK * change.broken[RULES - 1]

    cdef double saving_without(self, int item) noexcept nogil:
        """What it would save to leave out an optional item that has a place and no partner."""
        cdef Place place = self.place[item + 1]
        cdef int group = self.chains.rules.group[item]
        if place.chain < 0 or group < 0 or partner_of(self.chains.rules, item) >= 0:
            return -INFINITY
        cdef const Visit* visit = self.routes[place.chain].visits + place.at
        cdef double bridge = self.outward[(visit - 1).node * self.width + visit[1].node].cost
        cdef double price = 0 if self.holders[group] > 1 else self.chains.rules.group_price[group]
        return visit.link.cost + visit[1].link.cost - bridge - price

    cdef int empty_route(self) noexcept nogil:
        cdef int at
        self.opens = True
        for at in range(self.ahead_count):
            if self.routes[self.ahead[at]].length == 0:
                return self.ahead[at]
        self.opened += 1
        return self.chains.order[self.chains.count + self.opened - 1]

    cdef int cross(self, int item, double most, Random random) except -1 nogil:
        """Make the cheapest exchange of tails behind an item, if it costs less than `most`: 2-opt*."""
        cdef Place place
        cdef Place own = self.place[item + 1]
        if own.chain < 0 or carries_pair(self, own):
            return 0
        cdef const Visit* rest = self.routes[own.chain].visits + own.at + 1
        cdef const Visit* visit
        cdef const LinkTerms* back = self.inward + rest.node * self.width
        cdef const LinkTerms* link = self.inward + item + 1
        cdef Choice best = Choice(-2, 1, most, 0)
        cdef float rise = link.cost + back.cost - rest.link.cost
        cdef int index
        if rest.node and rise < most:
            best = Choice(-1, 1, rise, 0)
        for index in range(self.first_target[item], self.first_target[item + 1]):
            place = self.place[self.targets[index].node]
            link = &self.targets[index].link
            if place.chain < 0 or place.chain == own.chain:
                continue
            visit = self.routes[place.chain].visits + place.at
            if reaches(rest - 1, link, visit):
                rise = link.cost + back[(visit - 1).node].cost - rest.link.cost - visit.link.cost
                if (
                    rise < best.detour and reaches(visit - 1, back + (visit - 1).node, rest)
                    and below(random, 8) and not carries_pair(self, Place(place.chain, place.at - 1))
                ):
                    best = Choice(place.chain, place.at, rise, 0)
        if best.route > -2:
            self.exchange_tails(
                own.chain, own.at + 1, best.route if best.route >= 0 else self.empty_route(), best.at
            )
        return best.route > -2

    cdef int exchange_tails(self, int one, int at, int other, int to) except -1 nogil:
        self.touch(one)
        self.touch(other)
        cdef Route* a = &self.routes[one]
        cdef Route* b = &self.routes[other]
        cdef int index
        cdef int a_tail = a.length + 2 - at
        cdef int b_tail = b.length + 2 - to
        reserve(a, at + max(a_tail, b_tail))
        reserve(b, to + max(a_tail, b_tail))
        self.rise -= <double>a.visits[at].link.cost + b.visits[to].link.cost
        for index in range(max(a_tail, b_tail)):
            a.visits[at + index], b.visits[to + index] = b.visits[to + index], a.visits[at + index]
        a.length = at + b_tail - 2
        b.length = to + a_tail - 2
        a.visits[at].link = self.outward[a.visits[at - 1].node * self.width + a.visits[at].node]
        b.visits[to].link = self.outward[b.visits[to - 1].node * self.width + b.visits[to].node]
        self.rise += <double>a.visits[at].link.cost + b.visits[to].link.cost
        self.refresh(one, at, at)
        self.refresh(other, to, to)
        return 0

    cdef int commit(self) except -1 nogil:
        """Make the chains like the routes."""
        cdef int index, at
        cdef Route* route
        for index in range(self.ahead_count):
            route = &self.routes[self.ahead[index]]
            route.ahead = False
            for at in range(route.length):
                self.chains.buffer[at] = route.visits[at + 1].node - 1
            put_as(self.chains, self.ahead[index], self.chains.buffer, route.length, 0)
        self.ahead_count = self.opened = 0
        return 0

    cdef int settle(self, bint accepted) except -1 nogil:
        """Keep the changes, or undo them."""
        cdef int index, at, id
        cdef bint has_strays = self.holders != NULL or not self.may_open
        for index in range(self.touched_count if has_strays and not accepted else 0):
            id = self.touched[index]
            for at in range(1, self.routes[id].length + 1):
                self.place[self.routes[id].visits[at].node].chain = -1
                self.note_holder(self.routes[id].visits[at].node, -1)
            for at in range(1, self.saved[id].length + 1):
                self.note_holder(self.saved[id].visits[at].node, 1)
        for index in range(self.touched_count):
            id = self.touched[index]
            if not accepted:
                self.saved[id].ahead = self.routes[id].ahead
                self.routes[id], self.saved[id] = self.saved[id], self.routes[id]
                for at in range(1, self.routes[id].length + 1):
                    self.place[self.routes[id].visits[at].node] = Place(id, at)
            self.routes[id].touched = False
        self.touched_count = 0
        self.rise = 0
        self.opens = False
        return 0


cdef float least_beyond(
    const LinkTerms* row, int* present, int width, const Neighbor* neighbors, const int* first
) noexcept nogil:
    """The cheapest link of a row to an item that is present, and not among the neighbours."""
    cdef float least = INFINITY
    cdef int at
    for at in range(first[0], first[1]):
        present[neighbors[at].node] *= -1
    for at in range(width):
        least = min(least, row[at].cost if present[at] > 0 else INFINITY)
    for at in range(first[0], first[1]):
        present[neighbors[at].node] *= -1
    return least


cdef inline int reserve(Route* route, int length) except -1 nogil:
    cdef bint is_new = route.visits == NULL
    if length > route.room or is_new:
        route.visits = <Visit*>resized(route.visits, (length + 10) * sizeof(Visit))
        route.room = length + 8
    if is_new:
        memset(route.visits, 0, 2 * sizeof(Visit))
    return 0


cdef inline int copy_route(Route* to, const Route* route) except -1 nogil:
    reserve(to, route.length)
    memcpy(to.visits, route.visits, (route.length + 2) * sizeof(Visit))
    to.length = route.length
    return 0


cdef inline bint fits(
    const Visit* visit, const LinkTerms* one, const LinkTerms* two, const VisitTerms* terms
) noexcept nogil:
    """Whether an item with these terms may go ahead of a visit."""
    cdef float value
    cdef int lane
    cdef bint kept = True
    for lane in range(LANES):
        value = (visit - 1).value[lane] + one.add[lane]
        kept &= (value <= terms.ceiling[lane]) & (
            max(value, terms.floor[lane]) + two.add[lane] <= visit.most[lane]
        )
    return kept


cdef inline bint reaches(const Visit* visit, const LinkTerms* link, const Visit* rest) noexcept nogil:
    cdef int lane
    cdef bint kept = True
    for lane in range(LANES):
        kept &= visit.value[lane] + link.add[lane] <= rest.most[lane]
    return kept


cdef inline bint gains(
    const Visit* visit, const LinkTerms* one, const LinkTerms* two, const VisitTerms* terms, float least
) noexcept nogil:
    return one.cost + two.cost - visit.link.cost < least and fits(visit, one, two, terms)


cdef inline void consider(
    Sketch sketch, int node, int route, int at, Random random, Choice* best
) noexcept nogil:
    cdef const Visit* visit = sketch.routes[route].visits + at
    cdef const LinkTerms* one = sketch.inward + node * sketch.width + (visit - 1).node
    cdef const LinkTerms* two = sketch.outward + node * sketch.width + visit.node
    if gains(visit, one, two, &sketch.terms[node], best.detour) and (random is None or below(random, BLINK)):
        best[0] = Choice(route, at, one.cost + two.cost - visit.link.cost, 0)


cdef inline void beside_neighbors(Sketch sketch, int node, Random random, Choice* best) noexcept nogil:
    """The big tables are slow to reach, so a place is first judged with the least of the unknown link."""
    cdef const VisitTerms* terms = &sketch.terms[node]
    cdef const Neighbor* other
    cdef int index
    cdef Place place
    for index in range(sketch.first_source[node - 1], sketch.first_source[node]):
        other = &sketch.sources[index]
        place = sketch.place[other.node]
        if place.chain >= 0 and gains(
            sketch.routes[place.chain].visits + place.at + 1, &other.link, &terms.least_out, terms,
            best.detour
        ):
            consider(sketch, node, place.chain, place.at + 1, random, best)
    for index in range(sketch.first_target[node - 1], sketch.first_target[node]):
        other = &sketch.targets[index]
        place = sketch.place[other.node]
        if place.chain >= 0 and gains(
            sketch.routes[place.chain].visits + place.at, &terms.least_in, &other.link, terms, best.detour
        ):
            consider(sketch, node, place.chain, place.at, random, best)


cdef void elsewhere(Sketch sketch, int node, Random random, Choice* best) noexcept nogil:
    """Between two items that are no neighbours of this one, only a long link can make for a short detour."""
    cdef const VisitTerms* terms = &sketch.terms[node]
    cdef const Visit* visits
    cdef float least
    cdef float far_in = sketch.reach[2 * node]
    cdef float far_out = sketch.reach[2 * node + 1]
    cdef float opening = sketch.inward[node * sketch.width].cost
    cdef float closing = sketch.outward[node * sketch.width].cost
    cdef int index, id, at, length
    for index in range(sketch.chains.count + sketch.opened):
        id = sketch.chains.order[index]
        visits = sketch.routes[id].visits
        length = sketch.routes[id].length
        if length == 0 or exceeds(visits[length].value, terms.own, terms.ceiling):
            continue
        for at in range(first_with_room(visits, length, terms) if sketch.rises else 1, length + 2):
            if sketch.rises and exceeds(visits[at - 1].value, terms.least_in.add, terms.ceiling):
                break
            least = (opening if at == 1 else far_in) + (closing if at > length else far_out)
            if least - visits[at].link.cost < best.detour:
                consider(sketch, node, id, at, random, best)


cdef inline bint exceeds(const float* value, const float* more, const float* most) noexcept nogil:
    cdef int lane
    cdef bint found = False
    for lane in range(LANES):
        found |= value[lane] + more[lane] > most[lane]
    return found


cdef inline int first_with_room(const Visit* visits, int length, const VisitTerms* terms) noexcept nogil:
    """The first visit that can be as late as the item would make it, by bisection."""
    cdef int half
    cdef int first = 1
    cdef int count = length + 1
    while count > 1:
        half = count // 2
        first += half * exceeds(terms.floor, terms.least_out.add, visits[first + half - 1].most)
        count -= half
    return first


cdef bint carries_pair(Sketch sketch, Place place) noexcept nogil:
    """Whether some pair begins at this visit or before it, and ends after it."""
    cdef const int* partner = sketch.chains.rules.partner
    cdef int at, item
    cdef int carried = 0
    for at in range(1, 0 if partner == NULL else place.at + 1):
        item = sketch.routes[place.chain].visits[at].node - 1
        if partner[item] >= 0:
            carried += 1 if sketch.chains.rules.leads[item] else -1
    return carried != 0


cdef inline bint arrive(
    const float* value, const LinkTerms* link, const VisitTerms* terms, float* out
) noexcept nogil:
    """Set the resources after a link and the visit behind it, and return whether they keep their limits."""
    cdef int lane
    cdef bint kept = True
    for lane in range(LANES):
        kept &= value[lane] + link.add[lane] <= terms.ceiling[lane]
        out[lane] = max(value[lane] + link.add[lane], terms.floor[lane])
    return kept


cdef void choose_for_pair(Sketch sketch, int first, int second, Random random, Choice* best) noexcept nogil:
    cdef const VisitTerms* terms = &sketch.terms[first]
    cdef const Visit* visits
    cdef VisitTerms rising = terms[0]  # with only those resources that never fall
    cdef int index, id, at, length
    for at in range(LANES):
        rising.least_in.add[at] += sketch.leniency[at]
        rising.least_out.add[at] += sketch.leniency[at]
    for index in range(sketch.chains.count + sketch.opened):
        id = sketch.chains.order[index]
        visits = sketch.routes[id].visits
        length = sketch.routes[id].length
        if length == 0:
            continue
        for at in range(first_with_room(visits, length, &rising), length + 2):
            if exceeds(visits[at - 1].value, rising.least_in.add, rising.ceiling):
                break
            consider_pair(sketch, first, second, id, at, random, best)


cdef inline void consider_pair(
    Sketch sketch, int first, int second, int id, int at, Random random, Choice* best
) noexcept nogil:
    """Try each place for the second of a pair, with the first ahead of a visit."""
    cdef const Visit* visits = sketch.routes[id].visits
    cdef const LinkTerms* link = sketch.inward + first * sketch.width + visits[at - 1].node
    cdef const LinkTerms* into = sketch.inward + second * sketch.width
    cdef const LinkTerms* out = sketch.outward + second * sketch.width
    cdef Visit last  # the visit that the second would follow
    cdef float value[LANES]
    cdef float first_detour = link.cost
    cdef float detour
    cdef int later, lane
    if not arrive(visits[at - 1].value, link, &sketch.terms[first], last.value):
        return
    last.node = first
    for later in range(at, sketch.routes[id].length + 2):
        detour = first_detour + into[last.node].cost + out[visits[later].node].cost - visits[later].link.cost
        if detour < best.detour and arrive(last.value, into + last.node, &sketch.terms[second], value):
            if not exceeds(value, out[visits[later].node].add, visits[later].most) and below(random, BLINK):
                best[0] = Choice(id, at, detour, later)
        link = &visits[later].link
        if later == at:
            link = sketch.outward + first * sketch.width + visits[at].node
            first_detour += link.cost - visits[at].link.cost
        last.node = visits[later].node
        if first_detour >= best.detour or not arrive(last.value, link, &sketch.terms[last.node], last.value):
            return
        for lane in range(LANES):
            if last.value[lane] + sketch.leniency[lane] > sketch.terms[second].ceiling[lane]:
                return
