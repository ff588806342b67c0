"""Writes docs/validation.md: each published figure beside ours."""

from pathlib import Path

from benchmarks.validation import costs, dated, energy, operations, options, staged
from benchmarks.validation.figure import Kind, Section

PAGE = Path(__file__).parents[2] / "docs" / "validation.md"

_INTRODUCTION = """\
# Validation

Each reference figure stands beside the one that realoptions computes. A difference of "none" means that ours
rounds to the figure as printed. Every other row gives its reason; where a row holds several figures, it shows
the largest difference. Where a source is wrong, realoptions computes the right value.

The rows are not equally good evidence, so each has a kind. Only the first two kinds are independent of this
project and of the source's own results.

{counts}

`python -m benchmarks.validation DATA` writes this page, and a test fails if it is out of date. `DATA` is a
folder of other projects' files, which are not shipped: `sam/` from NREL's ssc and PySAM, `waves/` from the
examples of MHKiT-Python, and `published/penguin_phase_npv.csv` from Appendix 4 of the Penguin thesis.
"""


def sections(data: Path) -> list[Section]:
    return [
        *staged.sections(data),
        *energy.sections(data),
        *costs.sections(),
        *options.sections(),
        *dated.sections(),
        *operations.sections(data),
    ]


def _counts(found: list[Section]) -> str:
    lines = [
        "| Kind | Meaning | Rows | No difference | Within 1% | Further apart |",
        "|---|---|--:|--:|--:|--:|",
    ]
    for kind in Kind:
        gaps = [abs(figure.gap()) for section in found for figure in section.figures if figure.kind is kind]
        counts = len(gaps), gaps.count(0), sum(0 < x <= 0.01 for x in gaps), sum(x > 0.01 for x in gaps)
        lines.append(f"| {' | '.join([*kind.value, *map(str, counts)])} |")
    return "\n".join(lines)


def page(found: list[Section]) -> str:
    return "\n".join(
        [_INTRODUCTION.format(counts=_counts(found)), *(section.markdown() for section in found)]
    )
