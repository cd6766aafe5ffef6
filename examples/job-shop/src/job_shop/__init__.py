"""The job shop, from a file in Taillard's format: the numbers of jobs and machines, and each job."""

from itertools import pairwise
from typing import ClassVar, NamedTuple

import runcut
from runcut.tables import Record, read_text
from runcut_kernels import Machines


class Step(NamedTuple):
    job: int
    number: int
    machine: int
    time: int


def read_steps(path):
    lines = [(row, line.split()) for row, line in enumerate(read_text(path).splitlines(), 1)]
    lines = [(row, words) for row, words in lines if words and not words[0].startswith("#")]
    for row, words in lines:
        if len(words) % 2 or not all(word.isdecimal() and len(word) < 10 for word in words):
            raise runcut.InputError("should have pairs of whole numbers, of 0 or more", path, row)
    if len(lines) < 2 or len(lines[0][1]) != 2 or int(lines[0][1][0]) != len(lines) - 1:
        cause = "should give the numbers of jobs and machines, and then a line for each job"
        raise runcut.InputError(cause, path, lines[0][0] if lines else None)
    machines = int(lines[0][1][1])
    steps = []
    for job, (row, words) in enumerate(lines[1:]):
        own = [Step(job, at // 2, int(words[at]), int(words[at + 1])) for at in range(0, len(words), 2)]
        if len(own) != machines or max(step.machine for step in own) >= machines:
            raise runcut.InputError(
                f"should have {machines} steps, on machines from 0 to {machines - 1}", path, row
            )
        steps += own
    return steps


class JobShop(runcut.Problem):
    """The order of the jobs' steps on their machines that ends soonest."""

    name = "job-shop"
    outputs: ClassVar = {"starts": ["job", "step", "start"]}

    def load(self, source, rules):
        return read_steps(source.path)

    def construct(self, steps, random):
        precedences = [(at - 1, at) for at, step in enumerate(steps) if step.number]
        return Machines([step.time for step in steps], [step.machine for step in steps], precedences)

    def tabulate(self, steps, machines):
        timed = zip(steps, machines.starts.tolist(), strict=True)
        return {
            "starts": [{"job": step.job, "step": step.number, "start": round(start)} for step, start in timed]
        }

    def check(self, steps, tables):
        rows = [Record.of(row) for row in tables["starts"]]
        starts = {(row.integer("job"), row.integer("step")): row.integer("start", low=0) for row in rows}
        if len(rows) != len(steps) or starts.keys() != {step[:2] for step in steps}:
            return runcut.Verdict(
                None, [runcut.Violation("once", "the steps", 1, "do not have one start each")]
            )
        faults = []
        by_machine = sorted(steps, key=lambda step: (step.machine, starts[step[:2]], step.time))
        for rule, ordered in (("job", steps), ("machine", by_machine)):
            for one, other in pairwise(ordered):
                early = starts[one[:2]] + one.time - starts[other[:2]]
                if getattr(one, rule) == getattr(other, rule) and early > 0:
                    item = f"step {other.number} of job {other.job}"
                    faults.append(
                        runcut.Violation(rule, item, early, f"starts {early} before its {rule} is free")
                    )
        return runcut.Verdict(max(starts[step[:2]] + step.time for step in steps), faults)


runcut_problems = runcut.hookimpl(lambda: [JobShop])
