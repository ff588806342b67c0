"""Run every benchmark beside its peer and write docs/benchmarks.md: `python -m benchmarks`.

With topics as arguments, such as `python -m benchmarks plans`, it runs those and only prints.
"""

import compileall
import importlib
import os
import platform
import sys
from importlib import metadata
from pathlib import Path

import realoptions
from benchmarks.harness import Row
from realoptions.files import write_atomically

TOPICS = {
    "plans": "Plans",
    "moving": "Moving prices",
    "reading": "Reading",
    "rollback": "Rollback",
    "analysis": "Sensitivity and Monte Carlo",
    "energy": "Energy",
    "finance": "Finance",
    "lattice": "Lattices",
    "operations": "Operations",
    "app": "The app",
}
PACKAGES = ("numpy", "pyAgrum", "precision-tree", "petersburg", "NREL-PySAM", "pyxirr", "QuantLib")
INTRODUCTION = """\
# Benchmarks

`python -m benchmarks` writes this page, after `pip install -e ".[bench]"`. It takes a few minutes and
needs Linux. Each row is measured beside its peer in the same run. Times are the best of several repeats,
except WOMBAT's. The ratio is the peer's figure over ours, so above 1 is in our favour.

Machine: {machine}. Python {python}, {packages}.
"""


def amount(value: float, unit: str) -> str:
    if unit == "s" and value < 0.1:
        value, unit = value * 1e3, "ms"
    return f"{float(f'{value:.3g}'):,g} {unit}"


def section(title: str, rows: list[Row]) -> str:
    lines = [f"## {title}", "", "| Case | Ours | Beside | Theirs | Ratio | Target | Met |", "|---" * 7 + "|"]
    notes: list[str] = []
    for row in rows:
        notes += [row.note] if row.note and row.note not in notes else []
        case = row.case + (f" ({notes.index(row.note) + 1})" if row.note else "")
        figures = (
            amount(row.ours, row.unit),
            row.peer,
            amount(row.theirs, row.unit),
            amount(row.theirs / row.ours, "").strip(),
        )
        lines.append(f"| {' | '.join([case, *figures, row.target, 'yes' if row.met else '**no**'])} |")
    return (
        "\n".join([*lines, "", *(f"{number}. {note}" for number, note in enumerate(notes, 1))]).strip() + "\n"
    )


def machine() -> str:
    lines = Path("/proc/cpuinfo").read_text().splitlines()
    name = next(
        (line.partition(":")[2].strip() for line in lines if "model name" in line), platform.machine()
    )
    return f"{len(os.sched_getaffinity(0))} cores of {name}"


def main(topics: list[str]) -> None:
    compileall.compile_dir(Path(realoptions.__file__).parent, quiet=1)  # as an install does
    sections = []
    for topic in topics or TOPICS:
        sections.append(section(TOPICS[topic], importlib.import_module(f"benchmarks.{topic}").measure()))
        print(sections[-1], flush=True)
    if not topics:
        packages = ", ".join(f"{name} {metadata.version(name)}" for name in PACKAGES)
        top = INTRODUCTION.format(machine=machine(), python=platform.python_version(), packages=packages)
        write_atomically(Path(__file__).parents[1] / "docs" / "benchmarks.md", "\n".join([top, *sections]))


if __name__ == "__main__":
    main(sys.argv[1:])
