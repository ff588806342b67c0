import re

import pytest

from benchmarks.validation import PAGE, page, sections
from benchmarks.validation.figure import OWN, Figure


@pytest.fixture(scope="module")
def found(shared_data):
    return sections(shared_data)


def test_the_page_is_true(found):
    assert PAGE.read_text(encoding="utf-8") == page(found), "run python -m benchmarks.validation DATA"


def test_every_difference_has_a_reason(found):
    figures = [figure for section in found for figure in section.figures]
    assert [figure.name for figure in figures if figure.difference() != "none" and not figure.reason] == []


def test_a_row_shows_its_largest_difference_beyond_rounding():
    assert Figure(OWN, "x", "1.0; -2,000", [1.04, -2000.4]).difference() == "none"
    assert (
        Figure(OWN, "x", "1.0; -2,000", [1.04, -2100]).markdown()
        == "| x | Own | 1.0; −2,000 | 1.0; −2,100 | −5.0% |  |"
    )


def test_every_row_is_counted_once(found):
    rows = re.findall(
        r"^\| (?:Inputs|Tool|Result|Own|Stand-ins) \|.*?\| (\d+) \| (\d+) \| (\d+) \| (\d+) \|$",
        page(found),
        re.M,
    )
    assert sum(int(row[0]) for row in rows) == sum(len(section.figures) for section in found)
    assert all(int(total) == sum(map(int, parts)) for total, *parts in rows)
