"""The labels of each chain's beginnings and the sums of its ends, with which a move is priced from its new
links.

Both are worked out only as far as moves ask for them, and what a change to a chain leaves intact is kept.
"""

from libc.math cimport INFINITY
from libc.stdint cimport int64_t, uint64_t
from libc.stdlib cimport free
from libc.string cimport memcpy, memset

from runcut_kernels.arrays cimport resized
from runcut_kernels.chains.rules cimport Rating
from runcut_kernels.chains.solution cimport Chain, Splice, Summaries
from runcut_kernels.resources cimport machine as m
from runcut_kernels.resources.rules cimport DeclaredRules, Workspace
from runcut_kernels.score cimport penalised

cdef enum:
    STEPS_PER_ITEM = 48
    SUMS = 7

ctypedef struct Beginning:  # of a chain, through one of its items
    uint64_t signature  # of that item
    int first, count  # its labels

ctypedef struct End:  # of a chain, from behind one of its items, counted from the last
    uint64_t signature
    int64_t tags[SUMS]  # the state and kind that each sum is for, or -1
    int oldest

ctypedef struct Memory:  # of one chain
    uint64_t stamp
    int kind, room, label_room
    int beginning_count, end_count  # how many hold
    Beginning* beginnings
    char* labels
    End* ends
    char* sums  # each reaches to the chain's close, or up to the next link that has several ways


cdef class DeclaredSummaries(Summaries):
    """What one solution of declared rules remembers of its chains."""

    cdef DeclaredRules rules
    cdef Workspace space
    cdef m.Machine* machine
    cdef const m.Program* program
    cdef Memory* memories
    cdef int* states  # scratch, by place in a chain
    cdef int width  # sums for each end

    def __cinit__(self, DeclaredRules rules not None):
        if rules.compiled is None:
            raise TypeError("the rules are not initialised")
        self.rules = rules
        self.program = &rules.program
        self.width = min(rules.program.states * rules.kinds, SUMS)

    def __dealloc__(self):
        cdef int at
        for at in range(self.slots if self.memories != NULL else 0):
            free(self.memories[at].beginnings)
            free(self.memories[at].labels)
            free(self.memories[at].ends)
            free(self.memories[at].sums)
        free(self.memories)
        free(self.states)

    cdef int open(self) except -1 with gil:
        """Many copies of a solution are only kept and never moved,
        so nothing is allocated until it is needed.
        """
        self.space = Workspace(self.rules, STEPS_PER_ITEM * self.slots)
        self.states = <int*>resized(self.states, self.slots * sizeof(int))
        self.memories = <Memory*>resized(NULL, self.slots * sizeof(Memory))
        memset(self.memories, 0, self.slots * sizeof(Memory))
        self.machine = &self.space.machine
        return 0

    cdef int c_rate(self, const Chain* chains, const Splice* splice, Rating* rating) except -1 nogil:
        if self.machine == NULL:
            self.open()
        cdef const Chain* head = &chains[splice.head]
        cdef const Chain* tail = &chains[splice.tail]
        cdef int at, item
        cdef int last = m.OUTSIDE
        cdef int kind = splice.kind
        if splice.head_length and kind == head.rating.kind:
            self.recall(self.memory_of(chains, splice.head), head, splice.head_length)
            last = head.items[splice.head_length - 1]
        else:
            m.begin(self.machine)
            last = self.walk(last, head.items, splice.head_length, kind)
        for at in range(splice.middle_length + (splice.tail_length > 0)):
            item = splice.middle[at] if at < splice.middle_length else tail.items[
                tail.length - splice.tail_length
            ]
            m.advance(self.machine, last, item, kind)
            last = item
            if self.threshold.weights != NULL and self.is_above_threshold():
                rating.score.cost = INFINITY
                return 0
        if splice.tail_length:
            self.close(self.memory_of(chains, splice.tail), tail, splice.tail_length - 1, kind)
        else:
            m.advance(self.machine, last, m.OUTSIDE, kind)
        m.conclude(self.machine, kind, &rating.score, rating.counts)
        return 0

    cdef inline bint is_above_threshold(self) noexcept nogil:
        cdef const m.Label* label
        cdef double broken
        cdef int index, at
        cdef int count = self.program.resources
        for index in range(self.machine.front.count):
            label = m.label_at(self.program, self.machine.front.labels, index)
            broken = penalised(&label.score, self.threshold.weights) - label.score.cost
            for at in range(count):
                broken += self.program.hard[at] * self.threshold.weights[self.program.rule[at]] * max(
                    m.values(label)[count + at], 0
                )
            if broken <= self.threshold.height + 1e-6:
                return False
        return True

    cdef inline int walk(self, int last, const int* items, int count, int kind) noexcept nogil:
        cdef int at
        for at in range(count):
            m.advance(self.machine, last, items[at], kind)
            last = items[at]
        return last

    cdef inline Memory* memory_of(self, const Chain* chains, int id) except NULL nogil:
        if self.memories[id].stamp != chains[id].stamp:
            self.c_forget(chains, id)
            self.refresh(&self.memories[id], &chains[id])
        return &self.memories[id]

    cdef void c_forget(self, const Chain* chains, int id) noexcept nogil:
        if self.memories == NULL or self.memories[id].stamp == chains[id].stamp:
            return
        cdef Memory* memory = &self.memories[id]
        cdef const Chain* chain = &chains[id]
        cdef const uint64_t* signature = self.program.signature
        cdef int at = 0
        cdef int held = min(memory.beginning_count, chain.length) * (memory.kind == chain.rating.kind)
        while at < held and memory.beginnings[at].signature == signature[chain.items[at]]:
            at += 1
        memory.beginning_count = at
        at = 0
        held = min(memory.end_count, chain.length)
        while at < held and memory.ends[at].signature == signature[chain.items[chain.length - 1 - at]]:
            at += 1
        memory.end_count = at
        memory.stamp = 0

    cdef int refresh(self, Memory* memory, const Chain* chain) except -1 nogil:
        cdef int at
        if chain.length > memory.room:
            at = chain.length + 8
            memory.beginnings = <Beginning*>resized(memory.beginnings, at * sizeof(Beginning))
            memory.ends = <End*>resized(memory.ends, at * sizeof(End))
            memory.sums = <char*>resized(memory.sums, at * self.width * self.program.step_size)
            memory.room = at
        memory.stamp = chain.stamp
        memory.kind = chain.rating.kind
        return 0

    cdef inline int recall(self, Memory* memory, const Chain* chain, int length) except -1 nogil:
        """Make the front that of the chain's first `length` items."""
        cdef int known = min(memory.beginning_count, length)
        cdef const Beginning* beginning = &memory.beginnings[max(known - 1, 0)]
        if known:
            self.machine.front.count = beginning.count
            memcpy(
                self.machine.front.labels, m.label_at(self.program, memory.labels, beginning.first),
                beginning.count * self.program.label_size,
            )
        else:
            m.begin(self.machine)
        return self.extend(memory, chain, length) if known < length else 0

    cdef int extend(self, Memory* memory, const Chain* chain, int length) except -1 nogil:
        cdef int at, first, count
        for at in range(memory.beginning_count, length):
            m.advance(self.machine, chain.items[at - 1] if at else m.OUTSIDE, chain.items[at], memory.kind)
            first = memory.beginnings[at - 1].first + memory.beginnings[at - 1].count if at else 0
            count = self.machine.front.count
            if first + count > memory.label_room:
                memory.labels = <char*>resized(
                    memory.labels, (2 * (first + count) + 8) * self.program.label_size
                )
                memory.label_room = 2 * (first + count) + 8
            memcpy(
                m.label_at(self.program, memory.labels, first), self.machine.front.labels,
                count * self.program.label_size
            )
            memory.beginnings[at] = Beginning(self.program.signature[chain.items[at]], first, count)
            memory.beginning_count = at + 1
        return 0

    cdef inline void close(self, Memory* memory, const Chain* chain, int back, int kind) noexcept nogil:
        """Take the front from behind the item that has `back` after it to the chain's close."""
        cdef const m.Step* rest
        cdef m.Label* label
        cdef int at
        cdef int length = 0
        for at in range(memory.end_count, back + 1):
            memory.ends[at] = End(
                self.program.signature[chain.items[chain.length - 1 - at]], [-1, -1, -1, -1, -1, -1, -1], 0
            )
            memory.end_count = at + 1
        while back >= 0:
            for at in range(self.machine.front.count):
                label = m.label_at(self.program, self.machine.front.labels, at)
                rest = self.known_sum(memory, back, label.state, kind)
                if rest == NULL:
                    rest = self.sum_up(memory, chain, back, label.state, kind)
                m.take(self.program, label, rest, label)
                length = rest.length
            back -= length
            if back >= 0:
                m.advance(self.machine, chain.items[chain.length - 1 - back], item_after(chain, back), kind)
                back -= 1

    cdef inline m.Step* known_sum(self, const Memory* memory, int back, int state, int kind) noexcept nogil:
        cdef int at
        for at in range(self.width):
            if memory.ends[back].tags[at] == <int64_t>state << 32 | kind:
                return m.step_at(self.program, memory.sums, back * self.width + at)
        return NULL

    cdef inline m.Step* new_sum(self, Memory* memory, int back, int state, int kind) noexcept nogil:
        cdef End* end = &memory.ends[back]
        cdef int at = end.oldest
        end.tags[at] = <int64_t>state << 32 | kind
        end.oldest = at + 1 if at + 1 < self.width else 0
        return m.step_at(self.program, memory.sums, back * self.width + at)

    cdef m.Step* sum_up(
        self, Memory* memory, const Chain* chain, int back, int state, int kind
    ) noexcept nogil:
        """Go forwards to a sum that is known, for the states on the way; and then back,
        adding link to link.
        """
        cdef const m.Step* step
        cdef m.Step* rest = NULL
        cdef m.Step* both
        cdef int at = back
        while at >= 0 and rest == NULL:
            self.states[at] = state
            rest = self.known_sum(memory, at, state, kind)
            if rest == NULL and (self.program.states > 1 or self.program.ways > 1):
                step = self.link_behind(chain, at, state, kind)
                if step.branches:
                    rest = self.new_sum(memory, at, state, kind)
                    m.open_step(self.program, rest, state)
                    rest.length = 0
                state = step.state
            at -= rest == NULL
        for at in range(at + 1, back + 1):
            step = self.link_behind(chain, at, self.states[at], kind)
            both = self.new_sum(memory, at, self.states[at], kind)
            if rest == NULL:
                memcpy(both, step, self.program.step_size)
            else:
                m.prepend(self.program, step, rest, both)
            rest = both
        return rest

    cdef inline const m.Step* link_behind(
        self, const Chain* chain, int back, int state, int kind
    ) noexcept nogil:
        cdef int count
        cdef int before = chain.items[chain.length - 1 - back]
        return <const m.Step*>m.fetch(self.machine, before, item_after(chain, back), state, kind, &count)


cdef inline int item_after(const Chain* chain, int back) noexcept nogil:
    return chain.items[chain.length - back] if back else m.OUTSIDE
