"""Plain text for the terminal. Nothing here reads markup, so users' names print as they are."""

import sys
from collections.abc import Iterable, Sequence
from typing import Final, TextIO

_CONTROLS = {code: f"\\x{code:02x}" for code in [*range(32), *range(127, 160)] if chr(code) not in "\n\t"}


class Status:
    """The exit statuses of commands."""

    LEGAL: Final = 0
    ILLEGAL: Final = 1
    BAD_INPUT: Final = 2
    CRASHED: Final = 3
    INTERRUPTED: Final = 130


def say(*lines: str) -> None:
    """Print lines to standard output, with control characters escaped."""
    _write(sys.stdout, lines)


def complain(*lines: str) -> None:
    """Print lines to standard error."""
    _write(sys.stderr, lines)


def warn_of_plugins(failures: Iterable[object]) -> None:
    """Print a warning for each plugin that failed to load."""
    complain(*(f"Warning: {failure}." for failure in failures))


def _write(stream: TextIO, lines: Iterable[str]) -> None:
    text = "".join(f"{line.translate(_CONTROLS)}\n" for line in lines)
    encoding = stream.encoding or "utf-8"
    stream.write(text.encode(encoding, "backslashreplace").decode(encoding))
    stream.flush()


def number(value: float | None) -> str:
    """A figure for people: two decimals, or three digits if it is below 1."""
    if value is None:
        return "-"
    return f"{value:.3g}" if abs(value) < 1 else f"{value:,.2f}".removesuffix(".00")


def columns(rows: Sequence[Sequence[str]], left: int = 1) -> list[str]:
    """Indented lines, with the first `left` columns aligned left and the others right."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    aligns = ["<" if position < left else ">" for position in range(len(widths))]
    cells = (zip(row, aligns, widths, strict=True) for row in rows)
    return ["".join(f"  {cell:{align}{width}}" for cell, align, width in row).rstrip() for row in cells]
