"""A tutorial's page as the steps that a reader takes, for its test, its pictures and its notebook."""

import json
import re
import shlex
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

_BLOCK = re.compile(r"^```(\w*)\n(.*?)^```\n", re.MULTILINE | re.DOTALL)
_FILE = re.compile(r"\b(Save|Add)\b[^.]* (?:as|to) `([^`]+)`:\s*$")


class Step(NamedTuple):
    """`kind` is prose, sh, python, output, or else save or add, with a `file`."""

    kind: str
    text: str
    file: str = ""


def steps(page: Path) -> Iterator[Step]:
    """A block is a file's content if the sentence before it says "Save ... as `FILE`:" or "Add ... to"."""
    *parts, rest = _BLOCK.split(page.read_text(encoding="utf-8"))
    for prose, language, code in zip(parts[::3], parts[1::3], parts[2::3], strict=True):
        yield Step("prose", prose.strip())
        if named := _FILE.search(prose):
            yield Step(named[1].lower(), code, named[2])
        else:
            yield Step(language if language in ("sh", "python") else "output", code)
    yield Step("prose", rest.strip())


def follow(page: Path, folder: Path) -> str:
    """Take every step in the folder, and return what was printed. A step that fails raises."""
    printed = ""
    for kind, text, file in steps(page):
        if file:
            (folder / file).parent.mkdir(exist_ok=True)
            with (folder / file).open("w" if kind == "save" else "a", encoding="utf-8") as stream:
                stream.write(text)
        commands = map(shlex.split, text.splitlines()) if kind == "sh" else []
        for program, *words in [["python", "-c", text]] if kind == "python" else commands:
            command = [sys.executable, *([] if program == "python" else ["-m", program]), *words]
            done = subprocess.run(command, cwd=folder, capture_output=True, encoding="utf-8")
            printed += done.stdout + done.stderr
            if done.returncode:
                raise RuntimeError(f"{page.name}: {program} {shlex.join(words)} failed:\n{printed}")
    return printed


def notebook(page: Path) -> str:
    """The page in Jupyter's format, with no outputs."""
    cells = []
    for kind, text, file in steps(page):
        source = {
            "save": f"%%writefile {file}\n{text}",
            "add": f"%%writefile -a {file}\n{text}",
            "sh": re.sub(r"(?m)^(?=.)", "!", text),
            "output": f"```\n{text}```",
        }.get(kind, text)
        code = {"cell_type": "code", "execution_count": None, "outputs": []}
        if source:
            cell = {"cell_type": "markdown"} if kind in ("prose", "output") else code
            cells.append(cell | {"id": f"cell-{len(cells)}", "metadata": {}, "source": source.rstrip()})
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    book = {"cells": cells, "metadata": {"kernelspec": kernel}, "nbformat": 4, "nbformat_minor": 5}
    return json.dumps(book, indent=1, ensure_ascii=False) + "\n"
