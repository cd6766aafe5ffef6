"""A page of the manual as the steps that a reader takes, for its test, its pictures and its notebook."""

import json
import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

_BLOCK = re.compile(r"^```(\w*)\n(.*?)^```\n", re.MULTILINE | re.DOTALL)
_FILE = re.compile(r"\b(Save|Add)\b[^.]* (?:as|to) `([^`]+)`:\s*$", re.IGNORECASE)
_QUOTE = re.compile(r"<!-- (\S+) -->\s*$")


class Step(NamedTuple):
    """`kind` is prose or a block's language. A block with a `file` is to save, to add to it, or a quote."""

    kind: str
    text: str
    file: str = ""


def steps(page: Path) -> Iterator[Step]:
    """A block is a file's content if the sentence before it says "Save ... as `FILE`:" or "Add ... to".

    It is a quote if a comment with a file's path stands before it.
    """
    *parts, rest = _BLOCK.split(page.read_text(encoding="utf-8"))
    for prose, language, code in zip(parts[::3], parts[1::3], parts[2::3], strict=True):
        yield Step("prose", prose.strip())
        if named := _FILE.search(prose):
            yield Step(named[1].lower(), code, named[2])
        elif quoted := _QUOTE.search(prose):
            yield Step("quote", code, quoted[1])
        else:
            yield Step(language, code)
    yield Step("prose", rest.strip())


def notebook(page: Path) -> str:
    """The page in Jupyter's format, with no outputs."""
    cells = []
    for kind, text, file in steps(page):
        source = {
            "save": f"%%writefile {file}\n{text}",
            "add": f"%%writefile -a {file}\n{text}",
            "sh": re.sub(r"(?m)^(?=.)", "!", text),
            "text": f"```\n{text}```",
        }.get(kind, text)
        code = {"cell_type": "code", "execution_count": None, "outputs": []}
        if source:
            cell = {"cell_type": "markdown"} if kind in ("prose", "text") else code
            cells.append(cell | {"id": f"cell-{len(cells)}", "metadata": {}, "source": source.rstrip()})
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    book = {"cells": cells, "metadata": {"kernelspec": kernel}, "nbformat": 4, "nbformat_minor": 5}
    return json.dumps(book, indent=1, ensure_ascii=False) + "\n"
