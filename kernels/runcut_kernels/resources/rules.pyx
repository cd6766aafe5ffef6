"""Rules that rate a chain by running a declaration's programs."""

from libc.math cimport INFINITY
from libc.stdlib cimport free

from runcut_kernels.arrays cimport doubles, floats, ints, longs, resized
from runcut_kernels.chains.rules cimport LANES, LinkTerms, Rating, VisitTerms, checked_items, kind_for
from runcut_kernels.generator cimport scrambled
from runcut_kernels.resources cimport machine as m
from runcut_kernels.score cimport Score, clear

import numpy as np

cdef enum:
    STACK = 6144  # doubles. A machine that needs more is allocated.
    MOST_TABULATED = 3000  # items, for the table of links' terms, which takes 32 bytes a pair


cdef class DeclaredRules(ChainRules):
    """The native half of a `Declaration`, which makes `compiled`."""

    def __init__(self, compiled, starts, ends, **options):
        super().__init__(starts, ends, counters=len(compiled.counters), **options)
        cdef int at
        cdef int count = len(compiled.resources)
        code = np.array(compiled.code, dtype=np.int32)
        registers = np.array(compiled.registers, dtype=np.float64)
        ranks = [
            (at, sign) for at, trend in enumerate(compiled.trends)
            for sign in (1, -1) if trend & 1 + (sign < 0)
        ]
        hard = np.array([resource.hard for resource in compiled.resources] + [0], dtype=np.float64)
        signatures = np.empty(self.size + 1, dtype=np.int64)
        cdef m.Rank* rank = <m.Rank*>self.keep(np.zeros(len(ranks) * sizeof(m.Rank) // sizeof(int)))
        for at, (place, sign) in enumerate(ranks):
            rank[at] = m.Rank(place, count - compiled.words <= place < count, sign)
        self.storage += [code, registers, hard, signatures]
        self.compiled = compiled
        self.signature = <uint64_t*>longs(signatures) + 1
        for at in range(-1, self.size):
            self.signature[at] = scrambled(at + 1)
        for at in range(m.ENTRIES):
            self.program.entry[at] = <m.Instruction*>ints(code) + <int>compiled.entries[at]
        self.program.registers = doubles(registers)
        self.program.register_count = len(registers)
        self.program.hard = doubles(hard)
        self.program.signature = self.signature
        self.program.ranks = rank
        self.program.rank_count = len(ranks)
        self.program.resources = count
        self.program.states = compiled.states
        self.program.ways = compiled.ways
        self.program.counters = self.counters
        self.program.seen_states = compiled.seen_states
        self.program.words = compiled.words
        self.program.unseen = self.keep(compiled.unseen)
        self.program.rule = self.keep([compiled.rules.get(own.name, 0) for own in compiled.resources])
        self.program.length = compiled.entries[m.CLOSING] - compiled.entries[m.LINKING]
        self.program.length += compiled.entries[m.FINISHING] - compiled.entries[m.VISITING]
        self.program.step_size = sizeof(m.Step) + 4 * count * sizeof(double)
        self.program.label_size = sizeof(m.Label) + 2 * count * sizeof(double)
        self.program.table = <m.Lookup*>self.keep(
            np.zeros(len(compiled.tables) * sizeof(m.Lookup) // sizeof(int))
        )
        self.arrays = []
        self.use_arrays({})
        self.filters = not self.ordered and compiled.states == 1 and count > 0
        if compiled.is_additive and self.size <= MOST_TABULATED and not (self.ordered or self.in_python):
            self._tabulate()

    def use_arrays(self, arrays):
        """Look some tables up in other arrays of the same shapes, by table. Returns the rules."""
        cdef m.Lookup* lookup = <m.Lookup*>self.program.table
        for table in self.compiled.tables:
            array = arrays.get(table, table.values)
            if array.shape != table.values.shape:
                raise ValueError(
                    f"an array of shape {array.shape} cannot stand for one of {table.values.shape}"
                )
            rows, columns = (*array.shape, 1)[:2]
            self.arrays.append(array)
            lookup[0] = m.Lookup(doubles(array), rows - 1, columns - 1, columns)
            lookup += 1
        return self

    cdef object _tabulate(self):
        """Work out every link's terms, and for each item the most lenient of those that lead to it."""
        links = np.zeros((2, self.size + 1, self.size + 1, 1 + LANES), dtype=np.float32)
        visits = np.zeros((self.size + 1, sizeof(VisitTerms) // sizeof(float)), dtype=np.float32)
        hard = [at for at, resource in enumerate(self.compiled.resources) if resource.hard][:LANES]
        visits[:, : len(hard)] = INFINITY
        visits[:, LANES : LANES + len(hard)] = -INFINITY
        cdef Workspace space = Workspace(self)
        cdef LinkTerms* link = <LinkTerms*>floats(links)
        cdef VisitTerms* visit = <VisitTerms*>floats(visits)
        cdef const int* lanes = self.keep(hard)
        cdef const double* own
        cdef int before, after, at
        cdef int count = len(hard)
        with nogil:
            for before in range(-1, self.size):
                for after in range(-1, self.size):
                    if before >= 0 and after >= 0 and not may_follow(self, &space.machine, before, after):
                        link[0] = LinkTerms(INFINITY, [1e15, 1e15, 1e15])
                    elif before != after:
                        m.work_out(&space.machine, before, after, 0, 0)
                        link.cost = (<m.Step*>space.machine.steps).score.cost
                        for at in range(count):
                            own = m.numbers(<m.Step*>space.machine.steps) + 4 * lanes[at]
                            link.add[at] = max(own[0], -1e15)
                            visit[after + 1].floor[at] = min(visit[after + 1].floor[at], max(own[1], -1e15))
                            visit[after + 1].ceiling[at] = max(
                                visit[after + 1].ceiling[at], min(own[2], 1e15) + link.add[at]
                            )
                    link += 1
        links[1] = links[0].transpose(1, 0, 2)
        least = links[0].min(axis=0)
        alike = ((links[0] == least) | np.isinf(links[0, :, :, :1]))[:, 1:].all(axis=(0, 1))[1:]
        is_sum = alike & (visits[:, :LANES] <= 0).all(axis=0) & (least[:, 1:] >= 0).all(axis=0)
        visits[:, 2 * LANES :] = np.hstack(
            [np.where(is_sum, least[:, 1:], -INFINITY), least, links[1].min(axis=0)]
        )
        self.storage += [links, visits]
        self.link_terms = <LinkTerms*>floats(links)
        self.visit_terms = visit

    cdef int c_follows(self, int before, int after) except -1 nogil:
        cdef double stack[STACK]
        cdef m.Machine machine
        if self.link_terms != NULL:
            return self.link_terms[<size_t>(before + 1) * (self.size + 1) + after + 1].cost < INFINITY
        cdef char* heap = start(self, &machine, stack)
        cdef bint found = may_follow(self, &machine, before, after)
        free(heap)
        return found

    cdef double c_distance(self, int before, int after) except? -1 nogil:
        cdef double stack[STACK]
        cdef m.Machine machine
        cdef char* heap = start(self, &machine, stack)
        cdef double found = m.answer(&machine, m.NEARING, before, after)
        free(heap)
        return found + self.start[after] - self.end[before] if self.ordered else found

    cdef int c_rate(self, const int* items, int length, Rating* rating) except -1 nogil:
        cdef double stack[STACK]
        cdef m.Machine machine
        cdef char* heap = start(self, &machine, stack)
        self.rate_by(&machine, items, length, rating.kind)
        m.conclude(&machine, rating.kind, &rating.score, rating.counts)
        free(heap)
        return 0

    cdef int rate_by(self, Machine* machine, const int* items, int length, int kind) noexcept nogil:
        cdef int at
        m.begin(machine)
        for at in range(length + 1):
            m.advance(
                machine, items[at - 1] if at else m.OUTSIDE, items[at] if at < length else m.OUTSIDE, kind
            )
        return 0

    def last_label(self, items):
        """The state of a whole chain, and each resource's value and then each one's excess."""
        array = checked_items(self, items)
        kind = kind_for(self, items)
        if not len(array):
            raise ValueError("an empty chain has no label")
        cdef Workspace space = Workspace(self)
        cdef Score score
        clear(&score)
        self.rate_by(&space.machine, ints(array), len(array), kind)
        cdef int at = m.conclude(&space.machine, kind, &score, NULL)
        cdef const m.Label* label = m.label_at(&self.program, space.machine.front.labels, at)
        return label.state, [m.values(label)[at] for at in range(2 * self.program.resources)]

    def ways_of(self, items):
        """The way that the rating takes over each link of a chain, from outside to outside."""
        array = checked_items(self, items)
        kind = kind_for(self, items)
        if not len(array):
            return []
        history = np.empty(((len(array) + 1) * m.BEAM * self.program.ways, 2), dtype=np.int32)
        cdef Workspace space = Workspace(self)
        cdef Score score
        clear(&score)
        space.machine.history = <m.Choice*>ints(history)
        self.rate_by(&space.machine, ints(array), len(array), kind)
        cdef int at = m.conclude(&space.machine, kind, &score, NULL)
        at = m.label_at(&self.program, space.machine.front.labels, at).origin
        ways = []
        while at >= 0:
            ways.append(space.machine.history[at].way)
            at = space.machine.history[at].origin
        return ways[::-1]


cdef class Workspace:
    """A machine for one thread. It remembers about so many `steps`,
    if working them out again takes longer.
    """

    def __cinit__(self, DeclaredRules rules not None, size_t steps=0):
        if rules.compiled is None:
            raise TypeError("the rules are not initialised")
        self.rules = rules
        self.memory = <char*>resized(NULL, m.machine_size(&rules.program))
        m.open_machine(&self.machine, &rules.program, self.memory)
        if steps and rules.program.length > 30:
            m.add_cache(&self.machine, min(steps, (64 << 20) // rules.program.step_size))

    def __dealloc__(self):
        free(self.memory)
        free(self.machine.slots)
        free(self.machine.store)
        free(self.machine.visits)


cdef int refuse(DeclaredRules rules) except -1 with gil:
    raise TypeError(f"{type(rules).__name__}.__init__ has not called that of Declaration")


cdef inline char* start(DeclaredRules rules, Machine* machine, double* stack) except <char*>1 nogil:
    """Open a machine on the stack. Returns the memory to free, if that was too small."""
    if rules.program.registers == NULL:
        refuse(rules)
    cdef size_t size = m.machine_size(&rules.program)
    cdef char* heap = NULL if size <= STACK * sizeof(double) else <char*>resized(NULL, size)
    m.open_machine(machine, &rules.program, <char*>stack if heap == NULL else heap)
    return heap


cdef bint may_follow(DeclaredRules rules, Machine* machine, int before, int after) noexcept nogil:
    if before == after or m.answer(machine, m.FOLLOWING, before, after) == 0:
        return False
    if not rules.filters:
        return True
    cdef m.Step* visit = m.step_at(&rules.program, machine.steps, rules.program.ways)
    cdef const double* own
    cdef int kind, way, at
    for kind in range(rules.kinds):
        m.open_step(&rules.program, visit, 0)
        machine.register[<int>m.KIND] = kind
        m.visit(machine, visit, before)
        for way in range(m.work_out(machine, before, after, 0, kind)):
            own = m.numbers(m.step_at(&rules.program, machine.steps, way))
            for at in range(rules.program.resources):
                if (
                    rules.program.hard[at]
                    and max(m.numbers(visit)[4 * at + 1] - own[4 * at + 2], own[4 * at + 3]) > 1e-9
                ):
                    break
            else:
                return True
    return False
