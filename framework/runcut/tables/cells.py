"""The body of a sheet as XML, a column at a time. XlsxWriter takes several times as long, cell by cell."""

import io
import re
import zipfile
from collections.abc import Mapping, Sequence
from html import escape
from typing import Any, NamedTuple

STYLED = ("text", "time", "date")
"""The kinds of cell that have a format. A frame's second row shows these formats, in this order."""

_STRINGS = "xl/sharedStrings.xml"
_LONGEST_TEXT = 32_767
_SAMPLES = re.compile(r'<row r="2".*?</row>')
_NOT_IN_XML = re.compile(r"_(?=x[0-9a-fA-F]{4}_)|[\x00-\x08\x0b-\x1f\ufffe\uffff]")


class Column(NamedTuple):
    """A column of a sheet, ready to write.

    `cells` has the kind and the content for each of `values` that is not empty.
    """

    letters: str
    values: Sequence[Any]
    cells: Mapping[Any, tuple[str, Any]]


def filled(frame: bytes, bodies: Sequence[Sequence[Column]]) -> bytes:
    """The workbook `frame`, with each sheet's second row replaced by the rows of its body."""
    with zipfile.ZipFile(io.BytesIO(frame)) as source:
        parts = {name: source.read(name).decode() for name in source.namelist()}
    strings = _Strings(parts.get(_STRINGS, ""))
    pages = {f"xl/worksheets/sheet{number}.xml": body for number, body in enumerate(bodies, 1) if body}
    if pages:
        parts[_STRINGS] = parts.pop(_STRINGS)  # last, since the sheets add to it
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w") as book:
        for name, xml in parts.items():
            if name in pages:
                xml = _page(xml, pages[name], strings)
            elif name == _STRINGS:
                xml = strings.xml()
            book.writestr(zipfile.ZipInfo(name), xml, zipfile.ZIP_DEFLATED, compresslevel=1)
    return out.getvalue()


class _Strings:
    """The workbook's shared texts: those of the frame, and then ours."""

    def __init__(self, frame: str) -> None:
        self._frame, self._first, self._numbers = frame, frame.count("<si>"), dict[str, int]()

    def number(self, text: str) -> int:
        return self._numbers.setdefault(text, self._first + len(self._numbers))

    def xml(self) -> str:
        texts = (_NOT_IN_XML.sub(_coded, escape(text[:_LONGEST_TEXT], quote=False)) for text in self._numbers)
        items = "".join(f'<si><t xml:space="preserve">{text}</t></si>' for text in texts)
        uncounted = re.sub(r' count="\d+" uniqueCount="\d+"', "", self._frame, count=1)
        return uncounted.replace("</sst>", f"{items}</sst>")


def _coded(found: re.Match[str]) -> str:
    return f"_x{ord(found[0]):04X}_"


def _page(frame: str, body: Sequence[Column], strings: _Strings) -> str:
    samples = _SAMPLES.findall(frame)[0]
    styles = dict(zip(STYLED, re.findall(r' s="\d+"', samples), strict=True))
    numbers = [str(number) for number in range(2, len(body[0].values) + 2)]
    columns = [[f'<row r="{number}">' for number in numbers]]
    for letters, values, cells in body:
        ends = {
            value: f'"{styles[kind]} t="s"><v>{strings.number(content)}</v></c>'
            if kind == "text"
            else f'"{styles.get(kind, "")}><v>{content:.16G}</v></c>'
            for value, (kind, content) in cells.items()
        }
        start, placed = f'<c r="{letters}', zip(numbers, map(ends.get, values), strict=True)
        columns.append([f"{start}{number}{end}" if end else "" for number, end in placed])
    rows = "".join(map("".join, zip(*columns, ["</row>"] * len(numbers), strict=True)))
    extent = f'<dimension ref="A1:{body[-1].letters}{len(numbers) + 1}"/>'
    return re.sub("<dimension [^>]*>", extent, frame, count=1).replace(samples, rows)
