"""Past a limit, the command refuses and names it, with little memory and processor time."""

import os
import subprocess
import sys
import zipfile

import pytest
import xlsxwriter

from tests.inputs.cases import write_input, write_tables
from tests.runcut_transit.feeds import FEED, FREQUENCIES, write_feed

pytestmark = pytest.mark.unsanitized  # the sanitizer reserves far more memory than the cap

CAPPED = """import resource, sys
resource.setrlimit(resource.RLIMIT_DATA, (1 << 30, 1 << 30))
resource.setrlimit(resource.RLIMIT_CPU, (30, 30))
from runcut.cli import main
sys.exit(main())"""
HEADER = "trip,start,end,from,to\n"


def trips(folder):
    rows = "".join(f"{number},6:00,7:00,A,B\n" for number in range(2_000_000))
    return ["solve", "vehicles", write_tables(folder, {"trips": HEADER + rows})]


def places(folder):
    rows = "".join(f"{number},6:00,7:00,A,{number}\n" for number in range(20_000))
    return ["solve", "vehicles", write_tables(folder, {"trips": HEADER + rows})]


def unpacked_feed(folder):
    with zipfile.ZipFile(folder / "feed.zip", "w") as archive:
        for name, text in FEED.items():
            archive.writestr(f"{name}.txt", text)
        archive.getinfo("stop_times.txt").file_size = 5_000_000_000  # as the zip's index states it
    return ["import", folder / "feed.zip"]


def frequencies(folder):
    rows = "".join(f"007,0:00:{second:02},160:00:00,1\n" for second in range(60))
    return ["import", write_feed(folder, frequencies=FREQUENCIES + rows)]


def far_cell(folder):
    with xlsxwriter.Workbook(folder / "book.xlsx") as book:
        sheet = book.add_worksheet("trips")
        sheet.write_row(0, 0, HEADER.strip().split(","))
        sheet.write("XFD1048576", "x")
    return ["solve", "vehicles", folder / "book.xlsx"]


def with_rules(folder, text):
    (folder / "rules.yaml").write_text(text)
    return ["solve", "vehicles", write_input(folder, "vehicles"), "--rules", folder / "rules.yaml"]


def yaml_depth(folder):
    return with_rules(folder, "peaks: " + "[" * 100_000)


def yaml_values(folder):
    return with_rules(folder, "peaks:\n" + "- 1\n" * 300_000)


def yaml_aliases(folder):
    levels = [f"a{level + 1}: &a{level + 1} [{f'*a{level}, ' * 10}]\n" for level in range(12)]
    return with_rules(folder, "a0: &a0 [1]\n" + "".join(levels))


def experiment_grid(folder):
    grid = "".join(f"  {rule}: {list(range(100))}\n" for rule in ["vehicle", "duty", "split", "paid", "idle"])
    text = f"problem: vehicles\ninstances: [.]\nmethods: [best]\nstop: {{evaluations: 1}}\ngrid:\n{grid}"
    (write_input(folder, "vehicles") / "study.yaml").write_text(text)
    return ["run", folder / "study.yaml"]


def roster_grid(folder):
    rows = "".join(f"{number},weekday,6:00,14:00,440\n" for number in range(5000))
    write_tables(folder, {"duties": "duty,day,start,end,worked\n" + rows})
    return ["solve", "rostering", folder, "--set", "days=364"]


@pytest.mark.parametrize(
    ("command", "message"),
    [
        (trips, "trips.csv: has more than the limit of 500,000 rows"),
        (places, "places, and the limit is 2,000"),
        (unpacked_feed, "bytes unpacked, and the limit is 4,000,000,000"),
        (frequencies, "trips on 2026-06-01, and the limit is 500,000"),
        (far_cell, "cell XFD1048576, which is over the limit of 20,000,000 cells"),
        (yaml_depth, "nested more than 60 deep"),
        (yaml_values, "is over 1 MB"),
        (yaml_aliases, "more than 200,000 values, counting those of aliases"),
        (experiment_grid, "over the limit of 10,000"),
        (roster_grid, "30,000 crews and 1,000,000 cells"),
    ],
)
def test_the_refusal_names_the_limit(tmp_path, command, message):
    arguments = [sys.executable, "-c", CAPPED, *command(tmp_path), "--out", tmp_path / "out"]
    ended = subprocess.run(
        arguments, capture_output=True, text=True, env=os.environ | {"POLARS_MAX_THREADS": "1"}
    )
    assert message in " ".join(ended.stderr.split())
    assert ended.returncode == 2 and not (tmp_path / "out").exists()
