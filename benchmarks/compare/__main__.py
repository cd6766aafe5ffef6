"""Compare the working tree with a git revision. Exits with 1 if a benchmark is slower, or fails."""

import argparse
import sys
import tempfile
from contextlib import contextmanager
from pathlib import Path
from statistics import median

from benchmarks.compare import trees
from benchmarks.compare.racing import race
from benchmarks.compare.timing import Side, at_least, measure

REPOSITORY = Path(__file__).resolve().parents[2]
FIRST_ROUNDS, SECOND_ROUNDS = 4, 20


def main():
    parser = argparse.ArgumentParser(prog="python -m benchmarks.compare", description=__doc__)
    parser.add_argument("revision", nargs="?", default="HEAD")
    parser.add_argument("-k", default="", metavar="EXPRESSION", help="choose benchmarks, as in pytest")
    parser.add_argument("--tolerance", type=float, default=5, metavar="PERCENT")
    reach = parser.add_argument_group("time to a cost, in place of the suites")
    reach.add_argument("--solve", nargs=2, metavar=("PROBLEM", "INPUT"))
    reach.add_argument("--seconds", type=float, default=60, help="the longest run")
    reach.add_argument("--cost", type=float, help="by default, what the revision reaches in that time")
    reach.add_argument("--seeds", type=int, default=3)
    reach.add_argument("--method", default="best")
    reach.add_argument("--rules")
    reach.add_argument("--workers", type=int, default=2)
    options = parser.parse_args()
    cache = REPOSITORY / "build" / "compare"
    try:
        with tempfile.TemporaryDirectory() as scratch:
            old, new = Path(scratch, "old"), Path(scratch, "new")
            trees.copy_revision(REPOSITORY, options.revision, old)
            trees.copy_working_tree(REPOSITORY, new)
            paths = [trees.make_runnable(tree, REPOSITORY, cache) for tree in (old, new)]
            if options.solve:
                job = {name: getattr(options, name) for name in ("method", "rules", "workers")}
                job |= dict(zip(("problem", "input"), options.solve, strict=True))
                ratio = race(paths, job, options.seconds, range(1, options.seeds + 1), options.cost)
                print(f"The new side takes {ratio:.2f} of the time.")
                return int(ratio > 1 + options.tolerance / 100)
            return compare(paths, options.k, 1 + options.tolerance / 100)
    except ChildProcessError as error:
        parser.exit(2, f"{error}\n")


def compare(paths, selection, tolerated):
    print(f"{'old ms':>10} {'new ms':>10} {'ratio':>6}")
    with _sides(paths, selection) as sides:
        broken = sides[1].collected["faults"]
        timings = {
            name: _shown(name, measure(sides, name, FIRST_ROUNDS)) for name in sides[1].collected["names"]
        }
    broken += [name for name, timing in timings.items() if timing.endings[1]["faults"]]
    compared = {name: timing for name, timing in timings.items() if timing.ratios}
    if not compared and not broken:
        raise ChildProcessError("no benchmark ran on both sides")
    slower = []
    # Among many benchmarks some look slower by chance, or by a process's layout in memory. Neither repeats.
    if suspects := [name for name, timing in compared.items() if timing.ratio > tolerated]:
        print(f"Timing {len(suspects)} again, in new processes:")
        with _sides(paths, selection) as sides:
            for name in suspects:
                least = at_least(_shown(name, measure(sides, name, SECOND_ROUNDS)).ratios)
                slower += [f"{name}, by at least {least - 1:.0%}"] * (least > tolerated)
    print(f"Compared {len(compared)} of {len(timings)}: {len(slower)} slower, {len(broken)} failing.")
    for line in [*(f"SLOWER: {name}" for name in slower), *(f"FAILS: {name}" for name in broken)]:
        print(line)
    return int(bool(slower or broken))


@contextmanager
def _sides(paths, selection):
    with Side(REPOSITORY, paths[0], selection) as old, Side(REPOSITORY, paths[1], selection) as new:
        yield old, new


def _shown(name, timing):
    old, new = timing.endings
    notes = [f"{side} side: {fault}" for side, end in (("old", old), ("new", new)) for fault in end["faults"]]
    if not notes and old.get("cost") != new.get("cost"):
        notes.append(f"the cost went from {old.get('cost')} to {new.get('cost')}")
    figures = " " * 28
    if timing.ratios:
        before, after = (1000 * median(seconds) for seconds in timing.seconds)
        figures = f"{before:10.2f} {after:10.2f} {timing.ratio:6.2f}"
    print(figures, name, *notes, sep="  ", flush=True)
    return timing


if __name__ == "__main__":
    sys.exit(main())
