"""Sphinx's settings. The pages are plain Markdown, so what only the site needs is added here."""

import inspect
import re
import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))

from pygments.lexers import TextLexer

from tools import reference

project = html_title = "runcut"
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]
myst_heading_anchors = 3
napoleon_use_ivar = True
napoleon_numpy_docstring = False
default_role = "literal"
highlight_language = "text"
html_theme = "furo"
html_show_copyright = html_copy_source = smartquotes = False
html_show_search_summary = False  # a page that is opened as a file may not fetch others
autodoc_default_options = {"members": True, "undoc-members": True, "member-order": "bysource"}
autodoc_typehints = "none"
autodoc_inherit_docstrings = False
toc_object_entries_show_parents = "hide"


def _complete(app, page, source):
    """The sidebar follows the tables of the first page, and the API is shown in full."""
    if page == "reference/api":
        source[0] = reference.api_page(in_full=True)
    for section in source[0].split("\n## ") if page == "index" else ():
        if links := re.findall(r"^\| \[(.*?)\]\((.*?)\.md\)", section, re.MULTILINE):
            entries = "\n".join(f"{title} <{target}>" for title, target in links)
            source[0] += f"\n```{{toctree}}\n:hidden:\n:caption: {section.splitlines()[0]}\n{entries}\n```\n"


def _is_private(app, what, name, member, skip, options):
    """A problem's `Rules` have an entry of their own, and pydantic's attributes are not ours."""
    return skip or inspect.isclass(member) or name.startswith("model_")


def _as_code(app, what, name, thing, options, lines):
    """In reStructuredText, `sample:NAME` in single backticks could be read as a role."""
    lines[:] = [re.sub(r"(?<!`)`([^`]+)`(?!`)", r"``\1``", line) for line in lines]


def _has_no_type(app, what, name, thing, options, lines):
    """Napoleon takes the words before an attribute's first colon as its type, so a bare one goes first."""
    if lines and what in ("attribute", "data", "property"):
        lines[0] = f": {lines[0]}"


def setup(app):
    app.connect("autodoc-process-docstring", _has_no_type, priority=101)
    app.connect("autodoc-process-docstring", _as_code, priority=100)
    app.add_lexer("csv", TextLexer)
    app.connect("source-read", _complete)
    app.connect("autodoc-skip-member", _is_private)
