"""What `check` found in a model that can be valued."""

from realoptions.analysis.check import Summary
from realoptions.views.numbers import general
from realoptions.views.terminal import page, paragraph, table


def summary_text(summary: Summary) -> str:
    size = f" Paths: {summary.leaves:,}." if summary.leaves else ""
    rows = [[name, general(value)] for name, value in summary.parameters.items()]
    return page(
        paragraph(f"{summary.name}: {_verdict(len(summary.warnings))}.{size}"),
        "\n".join(paragraph(f"- {text}", indent=2, hang=2) for text in summary.warnings),
        table(["Parameter", "Value"], rows) if rows else "",
        paragraph(f"Strategies: {', '.join(summary.strategies)}", hang=2) if summary.strategies else "",
        "\n".join(paragraph(note, hang=2) for note in summary.assumptions),
    )


def _verdict(warnings: int) -> str:
    if not warnings:
        return "no faults found"
    return f"it can be valued, but there {'is 1 warning' if warnings == 1 else f'are {warnings} warnings'}"
