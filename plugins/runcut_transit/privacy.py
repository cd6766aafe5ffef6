"""Pages and workbooks are sent to others, so they do not show where files lie."""

import os
import re
from collections.abc import Iterable
from pathlib import Path

_FOLDERS = re.compile(r"(?<![\w:/.,<-])(?:[A-Za-z]:\\|/|~/|(?:\.\.[/\\])+)(?:[^\s/\\]+[/\\])*(?=\w)")


def without_paths(sentences: Iterable[str], inputs: Iterable[Path]) -> list[str]:
    """The sentences with only the names of files. `inputs` are the paths that they may mention."""
    parents = {
        str(parent)
        for path in inputs
        for parent in (path.parent, path.absolute().parent, path.resolve().parent)
    }
    found = list(sentences)
    for parent in sorted(parents - {".", os.sep}, key=len, reverse=True):
        found = [sentence.replace(parent + os.sep, "") for sentence in found]
    return [_FOLDERS.sub("", sentence) for sentence in found]
