"""Takes the steps of a page of the manual in this process, as a reader would in a terminal."""

import io
import re
import shlex
import subprocess
import sys
import tomllib
from collections.abc import Iterator
from contextlib import ExitStack, chdir, redirect_stdout
from importlib import import_module
from pathlib import Path
from unittest.mock import patch

import runcut
from runcut.cli import main
from runcut.registry import default_registry
from tools.tutorials import Step, steps

ROOT = Path(__file__).parents[1]
_INSTALLS_OR_MEASURES = re.compile(r"^(make |pip install (?!\./examples)|python -m benchmarks)", re.MULTILINE)
_HAS_OWN_INPUT = re.compile(r" (PROBLEM|FEED|TIMETABLES?)\b")
_FEW_EVALUATIONS = 12_000
_EVALUATIONS_OF_A_PLAN = 200_000  # Its days and its roster share them.


def follow(page: Path, folder: Path, briefly: bool = False) -> Iterator[tuple[Step, str]]:
    """Each block of a page with what it printed. A step that fails raises.

    Args:
        page: The page.
        folder: An empty folder to work in.
        briefly: Whether a small count of evaluations stands in for each time limit.
    """
    (folder / "examples").symlink_to(ROOT / "examples")
    names: dict[str, object] = {"__name__": page.stem}
    with ExitStack() as ending, chdir(folder), patch.object(sys, "path", [str(folder), *sys.path]):
        for step in steps(page):
            text = _shortened(step.text) if briefly else step.text
            with redirect_stdout(io.StringIO()) as printed:
                _take(step._replace(text=text), names, ending)
            yield step, printed.getvalue()


def _shortened(text: str) -> str:
    text = re.sub(r"--time-limit \d+", f"--evaluations {_FEW_EVALUATIONS}", text)
    text = re.sub(r"time_limit: \d+", f"evaluations: {_EVALUATIONS_OF_A_PLAN}", text)
    return re.sub(r"\bseconds=\d+", "seconds=1", text).replace("100000", "5000")


def _take(step: Step, names: dict[str, object], ending: ExitStack) -> None:
    match step.kind:
        case "save" | "add":
            Path(step.file).parent.mkdir(exist_ok=True)
            with open(step.file, "w" if step.kind == "save" else "a", encoding="utf-8") as stream:
                stream.write(step.text)
        case "quote":
            if step.text not in (ROOT / step.file).read_text(encoding="utf-8"):
                raise ValueError(f"{step.file} does not have what the page quotes")
        case "python":
            exec(step.text, names)
        case "sh":
            if not (_INSTALLS_OR_MEASURES.search(step.text) or _HAS_OWN_INPUT.search(step.text)):
                for line in step.text.replace("\\\n", "").splitlines():
                    _run(shlex.split(line), ending)
        case "prose" | "text":
            pass
        case _:
            raise ValueError(f"nothing runs this block of {step.kind}:\n{step.text}")


def _run(words: list[str], ending: ExitStack) -> None:
    match words:
        case ["pip", "install", package]:
            _offer(Path(package).resolve())
        case ["runcut", "edit", *_]:
            server = _started([*words, "--no-browser"], ending)
            assert server.stdout and "http://" in server.stdout.readline()
            server.terminate()
            server.wait()
        case [*command, "&"]:
            _started(command, ending)
        case ["runcut", *arguments, ">", file]:
            with open(file, "w", encoding="utf-8") as stream, redirect_stdout(stream):
                _run(["runcut", *arguments], ending)
        case ["runcut", *arguments]:
            if status := main(arguments):
                raise RuntimeError(f"{shlex.join(words)} ended with {status}:\n{sys.stdout.getvalue()}")
        case _:
            print(subprocess.check_output(_in_this_python(words), text=True), end="")


def _in_this_python(words: list[str]) -> list[str]:
    return [sys.executable, *(words[1:] if words[0] == "python" else ["-m", *words])]


def _started(words: list[str], ending: ExitStack) -> subprocess.Popen[str]:
    process = subprocess.Popen(_in_this_python(words), stdout=subprocess.PIPE, text=True)
    ending.enter_context(process)
    ending.callback(process.terminate)
    return process


def _offer(package: Path) -> None:
    """What installing an example would do, for this process alone."""
    sys.path.append(str(package / "src"))
    project = tomllib.loads((package / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    for name in project["entry-points"]["runcut"].values():
        plugin = import_module(name)
        if plugin.runcut_problems()[0].name not in default_registry().problems:
            runcut.register(plugin)
