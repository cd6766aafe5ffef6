"""A comparison as a page with charts."""

from collections.abc import Sequence
from importlib.resources import files
from pathlib import Path

from jinja2 import Template

from runcut.io import OutputFolder
from runcut_plan.compare.tables import figure_rows, histograms
from runcut_vehicle_crew import Comparison


def write_page(comparison: Comparison, names: Sequence[str], out: Path) -> Path:
    """Write the page to a file, or as comparison.html into a folder. Returns its path."""
    file = out if out.suffix.lower() in (".html", ".htm") else out / "comparison.html"
    template = Template(
        (files(__package__) / "templates/comparison.html").read_text(encoding="utf-8"), autoescape=True
    )
    page = template.render(
        names=names,
        figures=figure_rows(comparison),
        charts=histograms(comparison),
        changes=comparison.changes,
    )
    OutputFolder(file.parent).write({file.name: page.encode(errors="replace")})
    return file
