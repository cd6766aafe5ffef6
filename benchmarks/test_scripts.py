"""The scripts behind the figures still run."""

import subprocess
import sys
from pathlib import Path

import pytest

from benchmarks import invented

BRIEFLY = {
    "editor": ("--help", "Chromium"),
    "fleets": ("--trips 200", "| 200 |"),
    "flow_shop": ("--rounds 5", "the same operators"),
    "listing_duties": ("{timetable} --most 1000", "duties"),
    "many_runs": ("--runs 4", "4"),
    "roads": ("--side 30", "| 900 |"),
    "rostering": ("--duties 20 --seconds 1", "crews"),
    "scaling": ("--data {timetable} --sizes 20 --per-trip 5", "Trips"),
    "set_cover": ("--help", "pycft"),  # these two need a rival's package
    "rivals": ("--help", "PyVRP"),
}


@pytest.mark.parametrize("script", BRIEFLY)
def test_script(request, tmp_path, script):
    if not request.config.getoption("benchmark_disable", False):
        pytest.skip("it times nothing")
    arguments, expected = BRIEFLY[script]
    timetable = invented.timetable(tmp_path)
    command = [sys.executable, "-m", f"benchmarks.{script}"]
    command += [word.format(timetable=timetable) for word in arguments.split()]
    assert expected in subprocess.check_output(command, cwd=Path(__file__).parents[1], text=True)


def test_no_script_hides_an_example():
    """A script that is run as a file puts this folder first on the path."""
    here = Path(__file__).parent
    packages = {path.stem for path in here.parent.glob("examples/*/src/*")}
    assert "routing" in packages
    assert not packages & {path.stem for path in here.iterdir()}
