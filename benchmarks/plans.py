"""Valuing plans: a million paths, a long plan whose paths merge, a cold start, and an influence diagram."""

import itertools
import math
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

import realoptions as ro
from benchmarks.harness import Row, best_seconds, peak_mb

LEARNING = "{learning: {fast: {p: 50%, progress: 0.85}, slow: {p: rest, progress: 0.9}}}"


def learning_plan(stages: int, more_farm: str = "") -> str:
    """Penguin parks, one to a stage. The sizes differ, so no two paths reach the same state."""
    penguin = ro.bundled()["penguin-belmullet"].read_text()
    farm = penguin[penguin.index("\nfarm:") : penguin.index("\nstages:")]
    return (
        "format: 1\nbase_year: 2016\ndiscount_rate: 8%\ninflation: 2%\n"
        "parameters: {tariff: 230, gross_mwh: 3118.3, max_availability: 98%, converter: 2.5e6,\n"
        f"  pre_operating: 1e6, offshore_substation: 47000, upkeep: 278986}}{farm}{more_farm}\nstages:\n"
    ) + "".join(
        f"- {{name: s{i}, build: {{{2016 + i}: {3 + 2 * i}}}, reveals: {LEARNING}}}\n" for i in range(stages)
    )


def python_seconds(*arguments: str) -> float:
    return best_seconds(lambda: subprocess.run([sys.executable, *arguments], check=True, capture_output=True))


def million_leaves() -> list[Row]:
    with tempfile.TemporaryDirectory() as folder:
        plan = Path(folder, "plan.yaml")
        plan.write_text(learning_plan(19))
        command = python_seconds("-m", "realoptions", "value", str(plan))
        memory = peak_mb(f"import realoptions; realoptions.value({str(plan)!r})")
        plan.write_text(learning_plan(19, "\n  debt: {rate: 6%, years: 15, dscr: 1.3, gearing: 70%}"))
        geared = python_seconds("-m", "realoptions", "value", str(plan))
    full, eighth = (best_seconds(lambda n=n: ro.value(ro.parse(learning_plan(n))), 3) for n in (19, 16))
    case = "Value 1,048,575 paths, a park on every branch"
    note = "The whole `value` command in a new process: 19 stages, each build-or-stop with a learning chance."
    return [
        Row(case, command, "the limit", 2, "under 2 s", command < 2, note),
        Row(case, memory, "the limit", 1000, "under 1 GB", memory < 1000, "Peak resident memory.", "MB"),
        Row(f"{case}, each with a sculpted loan", geared, "the limit", 10, "under 10 s", geared < 10, note),
        Row(case, full, "8 × an eighth as many", 8 * eighth, "no worse than linear", full <= 8 * eighth),
    ]


def streamed() -> list[Row]:
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        plan, output = Path(folder, "plan.yaml"), Path(folder, "output")
        plan.write_text(learning_plan(19))
        for case, arguments in (
            ("`outcomes --csv`", ["outcomes", str(plan), "--csv", f"{output}.csv"]),
            ("`convert` to GraphML", ["convert", str(plan), "-o", f"{output}.graphml"]),
        ):
            memory = peak_mb(f"from realoptions.cli import main; main({arguments!r}, standalone_mode=False)")
            rows.append(
                Row(
                    f"{case} of those paths",
                    memory,
                    "the limit",
                    1000,
                    "under 1 GB",
                    memory < 1000,
                    "Peak resident memory.",
                    "MB",
                )
            )
    return rows


def cold_start() -> Row:
    ours = python_seconds("-m", "realoptions", "value", "penguin-belmullet")
    theirs = python_seconds("-c", "import pandas, networkx, scipy.optimize")
    return Row(
        "Cold `value penguin-belmullet`",
        ours,
        "importing pandas, networkx, scipy.optimize",
        theirs,
        "faster",
        ours < theirs,
    )


def wait_or_build() -> Row:
    penguin = learning_plan(0).replace("progress_ratio: progress", "progress_ratio: 0.9")
    step = "observes: {tariff: {process: geometric, volatility: 15%}}"
    text = penguin + "".join(
        f"- {{name: y{i}, {step}, options: {{build: {{build: {{{2016 + i}: 20}}}}, wait: {{}}}}}}\n"
        for i in range(40)
    )
    seconds = best_seconds(lambda: ro.value(ro.parse(text)), 3)
    note = "Read, expanded and valued. Each year the tariff moves and another 20 MW park may be built."
    return Row("Value a 40-stage wait-or-build plan", seconds, "the limit", 1, "under 1 s", seconds < 1, note)


def hidden_pace() -> Row:
    text = (
        "format: 1\nbase_year: 2030\ndiscount_rate: 8%\nparameters: {revenue: 63, cost: 100}\n"
        "unknowns: {pace: {fast: {p: 50%, p_good: 80%}, slow: {p: rest, p_good: 30%}}}\n"
        "stages:\n- {name: park, year: 2030, repeat: {until: 2059}, cash: {year: revenue - cost},\n"
        "   reveals: {result: {good: {p: p_good, cost: 0.8 * cost}, poor: {p: rest}}}}\n"
    )
    seconds = best_seconds(lambda: ro.value(ro.parse(text)), 3)
    note = "Read, expanded and valued. Each park's cost is evidence of an unknown learning rate."
    return Row(
        "Value 30 repeats of a stage with an unknown", seconds, "the limit", 1, "under 1 s", seconds < 1, note
    )


def influence_diagram(stages: int = 10) -> Row:
    """Each stage built pays 100 less a cost that falls by a factor that chance picks for that stage."""
    import pyagrum as gum

    factors = [(0.80 + 0.01 * i, 0.97 + 0.002 * i) for i in range(stages)]
    text = "format: 1\nbase_year: 0\ndiscount_rate: 0\nparameters: {cost: 170}\nstages:\n" + "".join(
        f"- {{name: s{i}, cash: {{{i}: 100 - cost}}, reveals: {{learning: "
        f"{{fast: {{p: 0.5, cost: cost * {fast}}}, slow: {{p: 0.5, cost: cost * {slow}}}}}}}}}\n"
        for i, (fast, slow) in enumerate(factors)
    )
    diagram = gum.InfluenceDiagram()
    for i in range(stages):
        diagram.addDecisionNode(gum.LabelizedVariable(f"d{i}", "", ["stop", "build"]))
        diagram.addChanceNode(gum.LabelizedVariable(f"l{i}", "", ["fast", "slow"]))
        diagram.addUtilityNode(gum.LabelizedVariable(f"u{i}", "", 1))
        diagram.cpt(f"l{i}").fillWith([0.5, 0.5])
        for parent in (f"{kind}{j}" for kind in "dl" for j in range(i + 1)):
            diagram.addArc(parent, f"u{i}")
        for parent in (f"{kind}{i - 1}" for kind in "dl" if i):
            diagram.addArc(parent, f"d{i}")
        payoff = np.zeros((2 ** (i + 1), 2 ** (i + 1)))  # by outcomes, then by decisions, the first fastest
        payoff[:, -1] = [100 - 170 * math.prod(x) for x in itertools.product(*factors[i::-1])]
        diagram.utility(f"u{i}").fillWith(payoff.ravel().tolist())

    def infer() -> float:
        solver = gum.ShaferShenoyLIMIDInference(diagram)
        solver.addNoForgettingAssumption([f"d{i}" for i in range(stages)])
        solver.makeInference()
        return solver.MEU()["mean"]

    model = ro.parse(text)
    assert math.isclose(infer(), ro.value(model).value) and infer() > 0
    ours = best_seconds(lambda: model.with_parameters({}).solution, 20)
    whole, theirs = best_seconds(lambda: ro.value(ro.parse(text))), best_seconds(infer, 2)
    note = (
        "Ours expands and rolls back the plan; pyAgrum solves a diagram already built, in which each payoff "
        "depends on the whole history. Both give the same value. With reading the file and wording the "
        f"policy, ours takes {whole * 1e3:.0f} ms."
    )
    return Row(
        "Solve 10 stages of build-or-stop", ours, "pyAgrum", theirs, "100× faster", theirs >= 100 * ours, note
    )


def measure() -> list[Row]:
    return [*million_leaves(), *streamed(), wait_or_build(), hidden_pace(), cold_start(), influence_diagram()]
