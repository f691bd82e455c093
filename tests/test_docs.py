"""The links of the manual lead somewhere, and every benchmark table is where `bench/run --update-docs` finds it."""

import re
from collections import Counter
from urllib.parse import unquote

import pytest
from support import ROOT

PAGES = [ROOT / "README.md", ROOT / "instances/README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def prose(page):
    return re.sub(r"^ *```.*?^ *```", "", page.read_text(), flags=re.DOTALL | re.MULTILINE)


def anchors(page):
    """As GitHub makes them from the headings."""
    headings = re.findall(r"^#+ +(.*)", prose(page), re.MULTILINE)
    names = Counter(re.sub(r"[^\w -]", "", heading.strip().lower()).replace(" ", "-") for heading in headings)
    return {f"{name}-{repeat}" if repeat else name for name, count in names.items() for repeat in range(count)}


def resolves(page, link):
    path, _, anchor = unquote(link).partition("#")
    target = page.parent / path if path else page
    return target.exists() and (not anchor or target.suffix != ".md" or anchor in anchors(target))


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_every_relative_link_resolves(page):
    links = re.findall(r"\]\(([^)\s]+)", re.sub(r"`[^`\n]*`", "", prose(page)))
    assert [link for link in links if not re.match(r"[a-z]+:", link) and not resolves(page, link)] == []


def test_every_benchmark_table_stands_once_among_the_benchmarks():
    parts = re.findall(r'^ +"([a-z-]+)": ', (ROOT / "bench/main.py").read_text(), re.MULTILINE)
    tables = [(part, page.parent) for page in PAGES for part in re.findall(r"<!-- bench (\S+) -->", page.read_text())]
    assert sorted(tables) == sorted((part, ROOT / "docs/benchmarks") for part in parts)
