"""The seeds of the slower property tests. `RUNCUT_MORE_SEEDS=10 make test` tries ten times as many."""

import os


def seeds(count):
    return range(count * int(os.environ.get("RUNCUT_MORE_SEEDS", "1")))
