"""The base class of a problem's labels."""

from libc.math cimport INFINITY

from runcut_kernels.chains.rules cimport TALLY

cdef enum:
    MOST_LOAD = 30000  # arcs store loads in 16 bits


cdef class Labelling:
    """Labelling(rules, capacities=(0,), *, load_step=1, proves=False, kind=0, counter=-1)\n--\n
    Says how a label extends and dominates. Return one from `ChainRules.labelling`.

    A label has a phase, a load that stays within its phase's `capacities`, and up to nine resources.
    The engine's completion bounds come from steps, loads and floors alone, with loads rounded to
    `load_step`, a power of two: the more these say, the faster it prices. Bounds are reported only if
    `proves`: every legal chain has a path that costs no more than it, with its tally, and `dominance`
    is never too low. Rules with several kinds return a list, with a labelling for each `kind`.

    In Python, define `steps`, `extend` and `dominance`, and if it helps `floor`. None is the outside.
    The steps' tallies add to the chain's tally, or else to its `counter`.
    """

    def __init__(
        self, ChainRules rules not None, capacities=(0,), *, int load_step=1, bint proves=False, int kind=0,
        int counter=TALLY,
    ):
        if self.rules is not None or not 0 <= kind < rules.kinds:
            raise ValueError("a labelling is initialised once, for a kind of chain that exists")
        if not TALLY <= counter < rules.counters:
            raise ValueError(f"there is no counter {counter}")
        if not 0 < len(capacities) <= MOST_PHASES or not 0 <= min(capacities) <= max(capacities) <= MOST_LOAD:
            raise ValueError(f"there are 1 to {MOST_PHASES} phases, with capacities of 0 to {MOST_LOAD}")
        if not 0 < load_step <= 1024 or load_step & (load_step - 1):
            raise ValueError("the load step is a power of two, up to 1024")
        for phase in range(len(capacities)):
            self.capacity[phase] = min(max(int(capacities[phase]), 0), MOST_LOAD)
        self.rules = rules
        self.phases = len(capacities)
        self.load_step = load_step
        self.proves = proves
        self.kind = kind
        self.counter = counter

    def steps(self, before, after, phase):
        """The ways to go on, each as (cost, load, next phase, tally)."""
        raise NotImplementedError(f"{type(self).__name__} does not define `steps`")

    def floor(self, phase, load):
        """The least that a whole chain costs on top of its steps."""
        return 0

    def extend(self, resources, before, after, phase, load):
        """(resources, further cost) after a step that led to this phase and load, or None if illegal."""
        return resources, 0

    def dominance(self, one, other):
        """The most by which going on from `one` can cost more than from `other`, or infinity.

        Both are (load, resources). `one` dominates if it is cheaper so far by at least that much.
        By default only equal labels dominate.
        """
        return 0 if one == other else INFINITY

    cdef int c_steps(self, int before, int after, int phase, Step* steps) except -1 nogil:
        with gil:
            return python_steps(self, before, after, phase, steps)

    cdef double c_floor(self, int phase, int load) except? -1 nogil:
        with gil:
            return self.floor(phase, load)

    cdef int c_extend(self, const Label* source, Label* label) except -1 nogil:
        with gil:
            return python_extend(self, source, label)

    cdef double c_dominance(self, const Label* one, const Label* other) except? -1 nogil:
        with gil:
            return self.dominance((one.load, resources(one)), (other.load, resources(other)))


cdef object named(int item):
    return None if item == OUTSIDE else item


cdef tuple resources(const Label* label):
    cdef int at
    return tuple([label.resource[at] for at in range(RESOURCES)])


cdef int python_steps(Labelling labelling, int before, int after, int phase, Step* steps) except -1:
    found = list(labelling.steps(named(before), named(after), phase))
    if len(found) > (1 if after == OUTSIDE else MOST_STEPS):
        raise ValueError(f"there are at most {MOST_STEPS} steps between two items, and one that closes")
    for at, (cost, load, next_phase, tally) in enumerate(found):
        if load < 0 or not 0 <= next_phase < labelling.phases or not 0 <= tally < 128:
            raise ValueError(f"{found[at]} is not (cost, load, phase, tally) within their ranges")
        steps[at] = Step(cost, min(load, MOST_LOAD + 1), next_phase, tally)
    return len(found)


cdef int python_extend(Labelling labelling, const Label* source, Label* label) except -1:
    before = named(source.item)
    after = named(label.item)
    grown = labelling.extend(resources(source), before, after, label.phase, label.load)
    if grown is None:
        return 0
    values, cost = grown
    if len(values) > RESOURCES or cost < 0:
        raise ValueError(f"`extend` gives up to {RESOURCES} resources, and a cost that is not negative")
    for at, value in enumerate(values):
        label.resource[at] = value
    label.cost += cost
    return 1
