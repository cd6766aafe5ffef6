import json
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from runcut.cli import main
from tests.runcut.halves import DESCENT, scripted, write_input

ROOT = Path(__file__).parents[3]
WITH_HALVES = "import sys, tests.runcut.halves, runcut.cli; sys.exit(runcut.cli.main())"


@pytest.fixture
def solve(tmp_path, monkeypatch):
    """The arguments that solve the test problem into `out` by a method."""
    monkeypatch.chdir(tmp_path)

    def arguments(method=DESCENT):
        file = tmp_path / "method.yaml"
        file.write_text(json.dumps(method))
        places = [write_input(tmp_path), "--out", tmp_path / "out", "--method", file]
        return ["solve", "halves", *map(str, places)]

    return arguments


def test_the_summary_prints_users_text_as_it_is(solve, capsys):
    assert main([*solve(), "--details"]) == 0
    printed = capsys.readouterr()
    assert printed.err == ""
    for expected in ["Legal. Cost", "Read on None.", "[red]plainly\\x1b[0m", "halves-flip"]:
        assert expected in printed.out


def test_the_summary_gives_the_gap(solve, capsys):
    main(solve(scripted("prove", bound=12)))
    assert "Cost 16. Bound 12, gap 25.00%." in capsys.readouterr().out


def test_an_illegal_solution_is_written_with_status_1(solve, capsys):
    assert main([*solve(), "--set", "widest=-1"]) == 1
    assert "NOT LEGAL" in capsys.readouterr().out
    assert json.loads(Path("out/result.json").read_text())["violations"][0]["rule"] == "widest"


def test_check_finds_a_removed_row(solve, capsys):
    main(solve())
    assert main(["check", "halves", "sizes.csv", "out"]) == 0
    table = Path("out/sides.csv")
    table.write_text("\n".join(table.read_text().splitlines()[:-1]))
    assert main(["check", "halves", "sizes.csv", "out"]) == 1
    assert "[b]5: has no side [cover]" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("more", "message"),
    [
        (["--set", "scael=2"], "scale"),
        (["--set", "scale"], "KEY=VALUE"),
        (["--set", "search.sahre=1"], "share"),
        (["--method", "nothing"], "method 'nothing'"),
        (["--time-limit", "nan"], "time limit"),
        (["--evaluations", "-1"], "evaluations"),
        (["--workers", "0"], "workers"),
        (["--seed", "-1"], "seed"),
        (["--date", "soon"], "not a date"),
        (["--start", "nowhere"], "nowhere"),
        (["--start", "."], "sides.csv"),
        (["--out", "sizes.csv/out"], "is a file"),
        (["--out", "x" * 300], "too long"),
        (["--sede", "1"], "--sede"),
    ],
)
def test_bad_input_gives_status_2_and_writes_nothing(solve, capsys, more, message):
    assert main([*solve(), *more]) == 2
    error = capsys.readouterr().err
    assert message in error
    assert "Traceback" not in error
    assert not Path("out").exists()


def test_a_plugins_bug_keeps_its_traceback_and_is_not_status_1(solve, capsys):
    assert main(solve(scripted("raise"))) == 3
    error = capsys.readouterr().err
    assert "ZeroDivisionError" in error
    assert "best solution so far" in error


def test_ctrl_c_writes_the_best_and_exits_with_130(solve):
    command = [sys.executable, "-c", WITH_HALVES, *solve(scripted("wait"))]
    with subprocess.Popen(command, cwd=ROOT, stdout=subprocess.PIPE, text=True) as process:
        assert process.stdout.readline() == "searching\n"
        process.send_signal(signal.SIGINT)
        assert "Interrupted" in process.stdout.read()
    assert process.returncode == 130
    result = json.loads(Path("out/result.json").read_text())
    assert (result["cost"], result["stopped"]) == (16, "interrupted")


def test_a_terminal_shows_progress(solve, capsys, monkeypatch):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.delenv("TTY_COMPATIBLE", raising=False)
    assert main(solve(scripted("none"))) == 0
    assert "best 16" in capsys.readouterr().err


def test_list_shows_problems_and_parts_with_their_plugin(capsys):
    assert main(["list"]) == 0
    printed = capsys.readouterr().out
    assert "halves (halves): Split numbers" in printed
    assert "Move a number to the other side." in printed


def test_help_shows_plugins_commands_and_imports_nothing_heavy():
    code = "import sys, runcut.cli; runcut.cli.main(['--help']); print(*sys.modules, file=sys.stderr)"
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    assert "import" in done.stdout
    assert not {"numpy", "polars", "pydantic", "pyscipopt", "scipy"} & set(done.stderr.split())
