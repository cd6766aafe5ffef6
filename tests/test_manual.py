"""The manual's links, its generated pages, and its commands and code."""

import re
from pathlib import Path

import pytest

from tools import following, reference, tutorials

ROOT = Path(__file__).parents[1]
README = ROOT / "README.md"
INDEX = ROOT / "docs/index.md"
PAGES = sorted((ROOT / "docs").rglob("*.md"))
WITH_BLOCKS = [page for page in (README, *PAGES) if len(list(tutorials.steps(page))) > 1]
NUMBER = re.compile(r"\d+(?:[,.]\d+)*")
PRINTED = {
    "week": ["It keeps every rule", "paid to platform"],
    "study": ["72 runs: 72 legal", "gap %"],
    "problem": ["the labels of Rounds: passed", "Legal. Cost"],
    "plugins": ["rotate: passed on", "Legal. Cost 14.", "1 passed"],
    "chains": ["270.0 [5, 6]"],
    "street": ["price-5"],
}


def prose(page):
    return re.sub(r"^```.*?^```", "", page.read_text(encoding="utf-8"), flags=re.DOTALL | re.MULTILINE)


def slug(heading):
    """As GitHub makes it: lower case, no punctuation, and hyphens for spaces."""
    return re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-")


def anchors(page):
    return set(map(slug, re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)))


def resolves(link, page):
    path, _, anchor = link.partition("#")
    target = page.parent / path if path else page
    return target.exists() and (not anchor or anchor in anchors(target))


@pytest.mark.parametrize("page", [README, *PAGES], ids=lambda page: page.name)
def test_relative_links_and_anchors_resolve(page):
    links = re.findall(r"\]\(([^)\s]+)\)", prose(page))
    assert [link for link in links if "://" not in link and not resolves(link, page)] == []


def test_each_page_is_listed_once():
    links = re.findall(r"\]\(([^)#]+\.md)\)", prose(INDEX).partition("## Start here")[2])
    assert sorted(INDEX.parent / link for link in links) == [own for own in PAGES if own != INDEX]


def test_the_generated_pages_are_current():
    stale = [file.name for file, text in reference.pages().items() if file.read_text("utf-8") != text]
    assert stale == [], "Run `make reference`"


def test_the_figures_of_the_readme_stand_on_the_pages_that_it_names():
    claims = [line for line in prose(README).splitlines() if "figures.md#" in line]
    assert len(claims) > 4
    for claim in claims:
        ((path, anchor),) = set(re.findall(r"\]\((\S+figures\.md)#([^)]+)\)", claim))
        sections = re.split(r"^## ", (ROOT / path).read_text(encoding="utf-8"), flags=re.MULTILINE)
        (section,) = [own for own in sections if slug(own.partition("\n")[0]) == anchor]
        assert set(NUMBER.findall(re.sub(r"\]\(.*?\)", "", claim))) <= set(NUMBER.findall(section)), claim


@pytest.mark.parametrize("page", WITH_BLOCKS, ids=lambda page: f"{page.parent.name}/{page.stem}")
def test_a_page_can_be_followed(tmp_path, own_registry, page):
    printed = "".join(text for _, text in following.follow(page, tmp_path, briefly=True))
    assert [word for word in PRINTED.get(page.stem, ()) if word not in printed] == []
