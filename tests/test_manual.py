"""The README and the pages under docs/ point only at what exists."""

import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def prose(page):
    return re.sub(r"```.*?```", "", page.read_text("utf-8"), flags=re.DOTALL)


def links(page):
    found = re.findall(r"\]\(([^)\s]+)\)", prose(page))
    return [link for link in found if "://" not in link]


def anchors(page):
    headings = re.findall(r"^#+ (.+)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def resolves(page, link):
    name, _, anchor = link.partition("#")
    target = page.parent / name if name else page
    return target.exists() and (not anchor or anchor in anchors(target))


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_and_images_resolve(page):
    assert [link for link in links(page) if not resolves(page, link)] == []


def test_the_readme_lists_every_page():
    pages = {f"docs/{page.name}" for page in PAGES[1:]}
    assert pages - set(links(PAGES[0])) == {"docs/contents.md"}


def test_the_architecture_names_real_files():
    text = prose(ROOT / "docs" / "architecture.md")
    names = re.findall(r"`([\w/]+\.py|[\w-]+-\d+\.(?:json|onnx))`", text)
    homes = [ROOT / home for home in ("seizureview", "tests/fuzz", "tests/compatibility/samples")]
    assert names
    assert [name for name in names if not any((home / name).exists() for home in homes)] == []
