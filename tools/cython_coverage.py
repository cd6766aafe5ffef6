"""Lists the lines of the Cython sources that the tests of `make coverage` never ran."""

import json
import subprocess
import sys
from collections import Counter, defaultdict
from pathlib import Path


def line_counts(build: Path) -> dict[Path, Counter[int]]:
    """How often each line ran. The C files name their sources in #line, from the packages' root."""
    counts: dict[Path, Counter[int]] = defaultdict(Counter)
    for data in build.rglob("*.gcda"):
        report = subprocess.run(["gcov", "--json-format", "--stdout", data], capture_output=True, check=True)
        for file in json.loads(report.stdout)["files"]:
            for source in (Path(root, file["file"]) for root in ("kernels", "plugins")):
                if source.suffix in (".pyx", ".pxd") and source.is_file():
                    counts[source].update({line["line_number"]: line["count"] for line in file["lines"]})
    return counts


def main(build: Path) -> None:
    """Print each file that has missed lines, and the share of all lines that ran."""
    counts, missed = line_counts(build), 0
    for source, lines in sorted(counts.items()):
        if never := sorted(line for line, count in lines.items() if not count):
            missed += len(never)
            print(source, *never)
    total = sum(map(len, counts.values()))
    print(f"Cython: {total - missed:,} of {total:,} lines ran, {1 - missed / total:.0%}")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
