"""One label at a time, for Python: what the engine uses to check a labelling against whole chains."""

from libc.math cimport INFINITY
from libc.string cimport memset
from runcut_kernels.chains.rules cimport follows
from runcut_kernels.pricing.labelling cimport MOST_STEPS, OUTSIDE, Label, Labelling, Step


cdef class Trace:
    """The beginning of a chain, as a labelling sees it. A new one stands outside, before any item."""

    cdef Labelling labelling
    cdef Label label
    cdef readonly int tally
    cdef readonly Trace parent

    def __cinit__(self, Labelling labelling not None):
        if labelling.rules is None:
            raise TypeError(f"this {type(labelling).__name__} is not initialised: call super().__init__")
        self.labelling = labelling
        memset(&self.label, 0, sizeof(Label))
        self.label.item = OUTSIDE

    def onward(self, item):
        """The traces after each way to go on to an item, or with None to close the chain."""
        cdef Step steps[MOST_STEPS]
        cdef Trace grown
        cdef int at
        cdef int before = self.label.item
        cdef int after = OUTSIDE if item is None else item
        if item is not None and not 0 <= after < self.labelling.rules.size or before == after == OUTSIDE:
            raise IndexError(f"there is no item {item}")
        if OUTSIDE not in (before, after) and not follows(self.labelling.rules, before, after):
            return []
        found = []
        for at in range(self.labelling.c_steps(before, after, self.label.phase, steps)):
            grown = Trace(self.labelling)
            grown.label = self.label
            grown.tally = self.tally + steps[at].tally
            grown.parent = self
            grown.label.item = after
            grown.label.phase = self.label.phase if item is None else steps[at].phase
            grown.label.load += steps[at].load
            grown.label.cost += steps[at].cost
            if grown.label.load > self.labelling.capacity[grown.label.phase]:
                continue
            if item is None:
                grown.label.cost += self.labelling.c_floor(grown.label.phase, grown.label.load)
            if grown.label.cost != INFINITY and self.labelling.c_extend(&self.label, &grown.label):
                found.append(grown)
        return found

    def dominance(self, Trace other not None):
        """The labelling's `dominance` of this over another trace of the same item and phase."""
        if other.labelling is not self.labelling or self.place != other.place or self.label.item == OUTSIDE:
            raise ValueError("only labels of one item and phase are compared")
        return self.labelling.c_dominance(&self.label, &other.label)

    @property
    def cost(self):
        """The cost so far."""
        return self.label.cost

    @property
    def place(self):
        """(item, phase)."""
        return self.label.item, self.label.phase
