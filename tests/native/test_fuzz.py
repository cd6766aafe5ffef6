"""No call from Python crashes the interpreter. Under `make sanitize`, none touches foreign memory."""

import subprocess
import sys
from pathlib import Path

import pytest


@pytest.mark.parametrize("seeds", ["0:4", "4:8"])
def test_wrong_calls_raise_and_never_crash(seeds):
    command = [sys.executable, "-m", "tests.native.fuzz", seeds, "2500"]
    done = subprocess.run(
        command, capture_output=True, text=True, errors="replace", cwd=Path(__file__).parents[2]
    )
    assert done.returncode == 0, done.stderr[-6000:]
    assert int(done.stdout) > 400, "too few kinds of call get past their checks"
