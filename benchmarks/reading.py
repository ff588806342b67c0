"""Reading a large tree file, from the command line to its value."""

import random
import subprocess
import sys
import tempfile
from pathlib import Path

from benchmarks.harness import Row, best_seconds


def tree_file(nodes: int, formulas: bool = False) -> str:
    """Decisions and chances in turn, three branches to each, with a payoff of its own on every branch."""
    draw = random.Random(1)
    lines = ["format: 1", "parameters: {price: 1.5}", "tree:"]

    def write(node: int, depth: int) -> None:
        indent, children = "    " * depth + "  ", range(3 * node + 1, 3 * node + 4)
        if children[-1] >= nodes:
            return
        lines.extend([f"{indent}{'chance' if depth % 2 else 'decision'}: step {depth}", f"{indent}branches:"])
        for child, name, p in zip(children, ("low", "middle", "high"), ("0.25", "50%", "rest"), strict=True):
            payoff = f"{draw.uniform(-100, 100):.2f}{' * price - 3' if formulas else ''}"
            lines.extend([f"{indent}  {name}:", f"{indent}    payoff: {payoff}"])
            lines.extend([f"{indent}    p: {p}"] if depth % 2 else [])
            write(child, depth + 1)

    write(0, 0)
    return "\n".join(lines) + "\n"


def value_seconds(model: str) -> float:
    command = [sys.executable, "-m", "realoptions", "value", model]
    return best_seconds(lambda: subprocess.run(command, check=True, capture_output=True))


def measure() -> list[Row]:
    rows, small = [], value_seconds("wildcatter")
    with tempfile.TemporaryDirectory() as folder:
        for payoffs in ("numbers", "formulas"):
            path = Path(folder, "tree.yaml")
            path.write_text(tree_file(10_000, formulas=payoffs == "formulas"))
            large = value_seconds(str(path))
            case = f"Cold `value` of a tree file of 10,000 nodes, with {payoffs} for payoffs"
            rows.append(
                Row(case, large, "4 × cold `value wildcatter`", 4 * small, "faster", large <= 4 * small)
            )
    return rows
