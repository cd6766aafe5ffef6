"""The manual's links, its generated pages and its tutorials."""

import re
from pathlib import Path

import pytest

from tools import reference, tutorials

ROOT = Path(__file__).parents[1]
README = ROOT / "README.md"
INDEX = ROOT / "docs/index.md"
PAGES = sorted((ROOT / "docs").rglob("*.md"))


def prose(page):
    return re.sub(r"^```.*?^```", "", page.read_text(encoding="utf-8"), flags=re.DOTALL | re.MULTILINE)


def anchors(page):
    """As GitHub makes them: lower case, no punctuation, and hyphens for spaces."""
    headings = re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def resolves(link, page):
    path, _, anchor = link.partition("#")
    target = page.parent / path if path else page
    return target.exists() and (not anchor or anchor in anchors(target))


@pytest.mark.parametrize("page", [README, *PAGES], ids=lambda page: page.name)
def test_relative_links_and_anchors_resolve(page):
    links = re.findall(r"\]\(([^)\s]+)\)", prose(page))
    assert [link for link in links if "://" not in link and not resolves(link, page)] == []


@pytest.mark.parametrize(("page", "heading"), [(README, "Documentation"), (INDEX, "Start here")])
def test_each_page_is_listed_once(page, heading):
    links = re.findall(r"\]\(([^)#]+\.md)\)", prose(page).partition(f"## {heading}")[2])
    assert sorted(own for link in links if (own := page.parent / link) in PAGES and own != INDEX) == [
        own for own in PAGES if own != INDEX
    ]


def test_the_generated_pages_are_current():
    stale = [file.name for file, text in reference.pages().items() if file.read_text("utf-8") != text]
    assert stale == [], "Run `make reference`"


@pytest.mark.parametrize(
    ("name", "words", "written"),
    [
        ("week", ["It keeps every rule", "paid to platform"], "week/report.html"),
        ("study", ["72 runs: 72 legal", "gap %"], "study/summary.tex"),
        ("problem", ["the labels of Rounds: passed", "Legal. Cost"], "rounds.html"),
    ],
)
def test_a_tutorial_can_be_followed(tmp_path, name, words, written):
    printed = tutorials.follow(ROOT / f"docs/tutorials/{name}.md", tmp_path)
    assert [word for word in words if word not in printed] == []
    assert (tmp_path / written).is_file()
