"""Runs a declaration's programs, and takes the labels of one chain through the steps that they describe."""

from libc.math cimport floor
from libc.string cimport memcpy, memset

from runcut_kernels.arrays cimport resized
from runcut_kernels.generator cimport scrambled
from runcut_kernels.score cimport clear, violation

cdef enum Code:  # in the order of compiler.CODES
    END, LOOK, LOOK_COLUMN, LOOK_BOTH, ADD, SUB, MUL, DIV, MIN, MAX, LE, LT, EQ, WHERE, FLOOR
    WAY, PAY, FORBID, GROW, RAISE, SET, CHECK, GO, THEN, COUNT, BRANCH, ANSWER, MARK, ONES

cdef double HUGE = 1e15


cdef size_t machine_size(const Program* program) noexcept nogil:
    return (
        (program.register_count + 2 * program.counters) * sizeof(double)
        + (program.ways + 1) * program.step_size
        + 2 * (BEAM + 1) * program.label_size
    )


cdef void open_machine(Machine* machine, const Program* program, char* memory) noexcept nogil:
    memset(machine, 0, sizeof(Machine))
    machine.program = program
    machine.register = <double*>memory
    memcpy(machine.register, program.registers, program.register_count * sizeof(double))
    machine.counts = machine.register + program.register_count
    machine.steps = <char*>(machine.counts + 2 * program.counters)
    machine.front.labels = machine.steps + (program.ways + 1) * program.step_size
    machine.spare.labels = machine.front.labels + (BEAM + 1) * program.label_size


cdef int add_cache(Machine* machine, size_t steps) except -1 nogil:
    """The owner frees `slots`, `store` and `visits`."""
    cdef size_t count = 64
    while count < steps:
        count *= 2
    machine.room = steps + machine.program.ways
    machine.store = <char*>resized(machine.store, machine.room * machine.program.step_size)
    machine.slots = <Remembered*>resized(machine.slots, 2 * count * sizeof(Remembered))
    machine.visit_mask = count // 8 - 1
    machine.visits = <char*>resized(machine.visits, count // 8 * (8 + machine.program.step_size))
    memset(machine.visits, 0, count // 8 * (8 + machine.program.step_size))
    machine.slot_mask = 2 * count - 1
    machine.stored = 0
    memset(machine.slots, 0, 2 * count * sizeof(Remembered))
    return 0


cdef inline size_t within(double index, double last) noexcept nogil:
    return <long long>(min(index, last) if index > 0 else 0)


cdef inline int ones(uint64_t bits) noexcept nogil:
    cdef int count = 0
    while bits:
        bits &= bits - 1
        count += 1
    return count


cdef double run(Machine* machine, const Instruction* op, Step* step, double* counts) noexcept nogil:
    """Returns a program's answer, a visit's next row, or the number of a link's ways,
    which it writes at `step`.
    """
    cdef const Program* program = machine.program
    cdef double* r = machine.register
    cdef const Lookup* table
    cdef double* own
    cdef char* first = <char*>step
    cdef double result = 0
    cdef bint branches = False
    cdef Code code
    while True:
        code = <Code>op.code
        if code == LOOK_COLUMN:
            table = &program.table[op.c]
            r[op.to] = table.values[within(r[op.a], table.last_row) * table.columns + op.b]
        elif code == LOOK:
            table = &program.table[op.c]
            r[op.to] = table.values[within(r[op.a], table.last_row)]
        elif code == LOOK_BOTH:
            table = &program.table[op.c]
            r[op.to] = table.values[
                within(r[op.a], table.last_row) * table.columns + within(r[op.b], table.last_column)
            ]
        elif code == ADD:
            r[op.to] = r[op.a] + r[op.b]
        elif code == SUB:
            r[op.to] = r[op.a] - r[op.b]
        elif code == MUL:
            r[op.to] = r[op.a] * r[op.b]
        elif code == DIV:
            r[op.to] = r[op.a] / r[op.b] if r[op.b] != 0 else 0
        elif code == MIN:
            r[op.to] = min(r[op.a], r[op.b])
        elif code == MAX:
            r[op.to] = max(r[op.a], r[op.b])
        elif code == LE:
            r[op.to] = r[op.a] <= r[op.b]
        elif code == LT:
            r[op.to] = r[op.a] < r[op.b]
        elif code == EQ:
            r[op.to] = r[op.a] == r[op.b]
        elif code == WHERE:
            r[op.to] = r[op.c + (op.b - op.c) * (r[op.a] != 0)]
        elif code == FLOOR:
            r[op.to] = floor(r[op.a])
        elif code == GROW:
            own = numbers(step) + 4 * op.to
            own[0], own[1] = own[0] + r[op.a], own[1] + r[op.a]
            own[2], own[3] = min(own[2], r[op.b] - own[0]), max(own[3], own[1] - r[op.b])
        elif code == RAISE:
            own = numbers(step) + 4 * op.to
            own[1] = max(own[1], r[op.a])
        elif code == SET:
            own = numbers(step) + 4 * op.to
            if r[op.b] != 0:
                own[0] = -INFINITY
                own[1] = r[op.a]
        elif code == CHECK:
            own = numbers(step) + 4 * op.to
            own[2], own[3] = min(own[2], r[op.a] - own[0]), max(own[3], own[1] - r[op.a])
        elif code == MARK:
            own = numbers(step) + 4 * op.to
            own[0] = united(own[0], r[op.a])
        elif code == ONES:
            r[op.to] = ones(<long long>r[op.a])
        elif code == PAY:
            step.score.cost += r[op.a]
        elif code == FORBID:
            step.score.broken[op.to] += r[op.a]
        elif code == GO:
            step.state = within(r[op.a], program.states - 1)
        elif code == COUNT:
            counts[op.to] += r[op.a]
        elif code == WAY:
            if r[op.a] == 0:
                op += op.b
                continue
            step = step_at(program, first, <int>result)
            open_step(program, step, <int>r[<int>STATE])
            step.way = op.to
            step.branches = branches
            result = result + 1
        elif code == BRANCH:
            branches = r[op.a] != 0
        elif code == THEN or code == ANSWER:
            result = r[op.a]
        else:
            return result
        op += 1


cdef double answer(Machine* machine, Entry entry, int before, int after) noexcept nogil:
    machine.register[<int>BEFORE] = before
    machine.register[<int>AFTER] = after
    return run(machine, machine.program.entry[<int>entry], NULL, NULL)


cdef void visit(Machine* machine, Step* step, int item) noexcept nogil:
    cdef double further
    cdef double row = item
    while True:
        machine.register[<int>AFTER] = row
        machine.register[<int>STATE] = step.state
        further = floor(run(machine, machine.program.entry[<int>VISITING], step, NULL))
        if not row < further < 1e8:
            return
        row = further


cdef inline void add_visit(Machine* machine, Step* step, int item, int kind) noexcept nogil:
    cdef const Program* program = machine.program
    cdef uint64_t key = scrambled(program.signature[item] + (<uint64_t>step.state << 32 | kind)) | 1ULL << 63
    cdef uint64_t* slot = <uint64_t*>(machine.visits + (key & machine.visit_mask) * (8 + program.step_size))
    cdef Step* known = <Step*>(slot + 1)
    if slot[0] != key:
        open_step(program, known, step.state)
        visit(machine, known, item)
        slot[0] = key
        known.length = 0
    prepend(program, step, known, step)


cdef int work_out(Machine* machine, int before, int after, int state, int kind) noexcept nogil:
    cdef double* r = machine.register
    cdef int at
    cdef int entry = OPENING if before == OUTSIDE else CLOSING if after == OUTSIDE else LINKING
    r[<int>BEFORE] = before
    r[<int>AFTER] = after
    r[<int>KIND] = kind
    r[<int>STATE] = state
    cdef int count = <int>run(machine, machine.program.entry[entry], <Step*>machine.steps, NULL)
    for at in range(0 if after == OUTSIDE else count):
        if machine.visits == NULL:
            visit(machine, step_at(machine.program, machine.steps, at), after)
        else:
            add_visit(machine, step_at(machine.program, machine.steps, at), after, kind)
    return count


cdef const char* fetch(
    Machine* machine, int before, int after, int state, int kind, int* count
) noexcept nogil:
    if machine.slots == NULL:
        count[0] = work_out(machine, before, after, state, kind)
        return machine.steps
    cdef const Program* program = machine.program
    cdef uint64_t key = scrambled(
        program.signature[before] * 0x9E3779B97F4A7C15ULL + program.signature[after]
        + (<uint64_t>state << 32 | kind) * 0xD1B54A32D192ED03ULL
    ) | 1ULL << 63
    cdef Remembered* slot = &machine.slots[key & machine.slot_mask]
    if slot.key != key:
        count[0] = work_out(machine, before, after, state, kind)
        if machine.stored + count[0] > machine.room:
            memset(machine.slots, 0, (machine.slot_mask + 1) * sizeof(Remembered))
            machine.stored = 0
        slot[0] = Remembered(key, machine.stored, count[0])
        memcpy(step_at(program, machine.store, slot.first), machine.steps, count[0] * program.step_size)
        machine.stored += count[0]
        return machine.steps
    count[0] = slot.count
    return <const char*>step_at(program, machine.store, slot.first)


cdef void finish(
    Machine* machine, Entry entry, int state, int kind, Score* score, double* counts
) noexcept nogil:
    """Add what the ending says of the resources in the registers.
    `counts` is set: twice over by ENCLOSING.
    """
    cdef int at
    for at in range(machine.program.counters * (1 + (entry == ENCLOSING))):
        counts[at] = 0
    machine.register[<int>KIND] = kind
    machine.register[<int>STATE] = state
    run(machine, machine.program.entry[<int>entry], <Step*>score, counts)


cdef void begin(Machine* machine) noexcept nogil:
    """Make the front that of the empty chain."""
    cdef Label* label = <Label*>machine.front.labels
    cdef int at
    cdef int count = machine.program.resources
    clear(&label.score)
    label.state = 0
    label.origin = -1
    machine.front.count = 1
    for at in range(count):
        values(label)[at] = 0
        values(label)[count + at] = -HUGE


cdef void advance(Machine* machine, int before, int after, int kind) noexcept nogil:
    """Take the front over a link. Where that has several ways, only the least illegal labels go on."""
    cdef const Program* program = machine.program
    cdef const char* steps = NULL
    cdef Label* source
    cdef Label* label
    cdef double least = INFINITY
    cdef int index, at
    cdef int count = 0
    cdef int state = -1
    machine.spare.count = 0
    for index in range(machine.front.count):
        source = label_at(program, machine.front.labels, index)
        if source.state != state:
            state = source.state
            steps = fetch(machine, before, after, state, kind, &count)
        if not (<Step*>steps).branches:
            take(program, source, <Step*>steps, source)
            note_way(machine, source, (<Step*>steps).way)
            continue
        for at in range(count):
            label = label_at(program, machine.spare.labels, machine.spare.count)
            take(program, source, step_at(program, steps, at), label)
            note_way(machine, label, step_at(program, steps, at).way)
            admit(program, &machine.spare, &least)
    if machine.spare.count:
        machine.front, machine.spare = machine.spare, machine.front


cdef inline void note_way(Machine* machine, Label* label, int way) noexcept nogil:
    if machine.history != NULL:
        machine.history[machine.history_count] = Choice(label.origin, way)
        label.origin = machine.history_count
        machine.history_count = machine.history_count + 1


cdef void admit(const Program* program, Front* front, double* least) noexcept nogil:
    """Let in the label that stands behind the front's last, unless one of those is as good."""
    cdef Label* label = label_at(program, front.labels, front.count)
    cdef Label* other
    cdef double broken = violation(&label.score)
    cdef int at
    cdef int kept = 0
    cdef int dearest = 0
    for at in range(program.resources):
        broken += program.hard[at] * max(values(label)[program.resources + at], 0)
    if broken > least[0] + 1e-8 and front.count:
        return
    cdef bint has_fewer_violations = broken < least[0] - 1e-8
    cdef int rivals = 0 if has_fewer_violations else front.count
    for at in range(rivals):
        if dominates(program, label_at(program, front.labels, at), label):
            return
    for at in range(rivals):
        other = label_at(program, front.labels, at)
        if not dominates(program, label, other):
            if kept < at:
                memcpy(label_at(program, front.labels, kept), other, program.label_size)
            if other.score.cost > label_at(program, front.labels, dearest).score.cost:
                dearest = kept
            kept += 1
    least[0] = min(least[0], broken)
    at = kept if kept < BEAM else dearest
    if at < front.count:
        memcpy(label_at(program, front.labels, at), label, program.label_size)
    front.count = min(kept + 1, BEAM)


cdef inline bint dominates(const Program* program, const Label* one, const Label* other) noexcept nogil:
    return (
        one.state == other.state and one.score.cost <= other.score.cost + 1e-9
        and is_no_worse(program.ranks, program.rank_count, values(one), values(other))
    )


cdef int conclude(Machine* machine, int kind, Score* score, double* counts) noexcept nogil:
    """Add the score of a closed front's best label, and set its counts unless those are NULL.
    Returns its place.
    """
    cdef const Program* program = machine.program
    cdef const Label* label
    cdef Score own, best
    cdef int at, index
    cdef int chosen = 0
    for index in range(machine.front.count):
        label = label_at(program, machine.front.labels, index)
        own = label.score
        for at in range(2 * program.resources):
            machine.register[INPUTS + at] = values(label)[at]
        finish(machine, FINISHING, label.state, kind, &own, machine.counts)
        if index == 0 or violation(&own) < violation(&best) - 1e-8 or (
            violation(&own) <= violation(&best) + 1e-8 and own.cost < best.cost - 1e-9
        ):
            best = own
            chosen = index
            for at in range(program.counters if counts != NULL else 0):
                counts[at] = machine.counts[at]
    add(score, &best)
    return chosen
