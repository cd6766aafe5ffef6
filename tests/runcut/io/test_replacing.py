"""A folder is replaced all or not at all, whichever step fails and however."""

import errno
import os
import shutil
from functools import partial
from itertools import count
from pathlib import Path

import pytest

import runcut
from runcut import InputError
from runcut.cli import main
from runcut.io import OutputFolder, transaction, write_text
from tests.runcut.halves import WALK, write_input

OLD = {".": {"a.csv": "old", "gone.csv": "old", "tods/x.txt": "old"}, "days/one": {"b.csv": "old"}}
NEW = {
    ".": {"a.csv": "new", "c.csv": "new", "tods/y.txt": "new"},
    "days/one": {},
    "days/two": {"b.csv": "new"},
}
STEPS = [(os, name) for name in ("replace", "unlink", "fsync", "mkdir", "rmdir")]


def contents(folder, hidden=False):
    files = [file for file in folder.rglob("*") if file.is_file()]
    kept = [file for file in files if hidden or ".runcut-pending" not in file.parts]
    return {file.relative_to(folder).as_posix(): file.read_text() for file in kept}


@pytest.fixture
def states(tmp_path):
    """A function that lays the old folder out afresh, and the contents before and after."""
    out = tmp_path / "home/out"

    def fresh():
        shutil.rmtree(out.parent, ignore_errors=True)
        OutputFolder(out).write_tree(OLD.copy)
        (out / "mine.txt").write_text("the user's")
        return out

    before = contents(fresh())
    OutputFolder(out).write_tree(NEW.copy)
    after = contents(out)
    assert {name for name in after if "runcut" not in name} == {
        "a.csv",
        "c.csv",
        "tods/y.txt",
        "days/two/b.csv",
        "mine.txt",
    }
    return fresh, before, after


def break_step(patch, number, fail, lasting=False):
    """Make the call with this number fail. Returns a list that is filled if it did."""
    calls, reached = count(1), []

    def step(real, *arguments, **options):
        if (call := next(calls)) == number or (lasting and call > number):
            reached.append(call)
            fail()
        return real(*arguments, **options)

    for module, name in STEPS:
        patch.setattr(module, name, partial(step, getattr(module, name)))
    return reached


def full_disk():
    raise OSError(errno.ENOSPC, "No space left on device")


def ctrl_c():
    raise KeyboardInterrupt


@pytest.mark.parametrize(("fail", "lasting"), [(full_disk, False), (full_disk, True), (ctrl_c, False)])
def test_a_failure_at_any_step_leaves_the_old_or_the_new(states, monkeypatch, fail, lasting):
    fresh, before, after = states
    for number in count(1):
        out, failed = fresh(), False
        with monkeypatch.context() as patch:
            reached = break_step(patch, number, fail, lasting)
            try:
                OutputFolder(out).write_tree(NEW.copy)
            except (InputError, KeyboardInterrupt):
                failed = True
        transaction.recover(out)
        assert contents(out) in ([before, after] if failed else [after]), number
        OutputFolder(out).write_tree(NEW.copy)
        assert contents(out.parent, hidden=True) == {f"out/{name}": text for name, text in after.items()}
        if not reached:
            break
    assert number > 20


@pytest.mark.skipif(not hasattr(os, "fork"), reason="kills a forked process")
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_kill_at_any_step_leaves_the_old_or_the_new(states, monkeypatch):
    fresh, before, after = states
    for number in count(1):
        out = fresh()
        if not (child := os.fork()):
            try:
                break_step(monkeypatch, number, lambda: os._exit(1))
                OutputFolder(out).write_tree(NEW.copy)
            finally:
                os._exit(0)
        killed = os.waitpid(child, 0)[1]
        transaction.recover(out / "days/one")  # as any command that reads a part of it does
        assert contents(out) in (before, after), number
        OutputFolder(out).write_tree(NEW.copy)
        assert contents(out.parent, hidden=True) == {f"out/{name}": text for name, text in after.items()}
        if not killed:
            break
    assert number > 20


def test_the_folder_keeps_its_identity(states, monkeypatch):
    fresh, _, after = states
    monkeypatch.chdir(fresh())
    OutputFolder(".").write_tree(NEW.copy)
    assert contents(Path()) == after


def test_scratch_files_of_a_killed_command_go_with_the_next_write(tmp_path):
    for name in (".a.csv.0123abcd.partial", ".b.csv.0123abcd.partial", ".mine.partial"):
        (tmp_path / name).touch()
    write_text(tmp_path / "b.csv", "")
    assert not (tmp_path / ".b.csv.0123abcd.partial").exists()
    OutputFolder(tmp_path).write({"c.csv": ""})
    assert [file.name for file in tmp_path.glob("*.partial")] == [".mine.partial"]


def test_an_open_workbook_is_refused_before_the_search(tmp_path, monkeypatch):
    given, out = write_input(tmp_path), tmp_path / "out"
    runcut.solve("halves", given, method=WALK, evaluations=10, out=out, workbook=True)
    before, replace = {file: file.read_bytes() for file in out.iterdir()}, os.replace

    def as_on_windows(source, target):
        if str(target).endswith(".xlsx"):
            raise PermissionError(errno.EACCES, "Access is denied")
        replace(source, target)

    monkeypatch.setattr(os, "replace", as_on_windows)
    progress = runcut.Progress()
    with pytest.raises(InputError, match=r"solution\.xlsx.*close the workbook"):
        runcut.solve("halves", given, method=WALK, evaluations=10, out=out, progress=progress)
    assert progress.search is None
    assert {file: file.read_bytes() for file in out.iterdir()} == before


@pytest.mark.parametrize("error", [MemoryError(), RuntimeError("can't start new thread")])
def test_running_out_of_memory_is_a_message(error, tmp_path, monkeypatch, capsys):
    def fail(*_):
        raise error

    monkeypatch.setattr("runcut.tables.reader._records", fail)
    assert main(["solve", "vehicles", "sample:town", "--out", str(tmp_path)]) == 2
    assert capsys.readouterr().err.startswith("Error: memory ran out.")
