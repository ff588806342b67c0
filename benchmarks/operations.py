"""The hourly simulation: one run, its growth with the park, and WOMBAT's Dinwoodie base case.

WOMBAT needs an environment of its own. Set WOMBAT_PYTHON to an interpreter that has it; otherwise one is
made, and kept, in build/wombat.
"""

import json
import os
import subprocess
import sys
import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np

from benchmarks.harness import Row, best_seconds, peak_mb
from realoptions.analysis.simulation.park import choose_park
from realoptions.loader import load
from realoptions.operations import (
    Climate,
    FailureMode,
    Operations,
    Study,
    Task,
    Vessel,
    hourly_weather,
    run_many,
)
from realoptions.waves.devices import CaptureDevice
from realoptions.waves.sites import TimeSeries

ROOT = Path(__file__).parents[1]


def measure() -> list[Row]:
    return [*_fleet_rows(), _wombat_row(_run_wombat())]


def _fleet_rows() -> list[Row]:
    def seconds(times: int) -> float:
        plan = load("fleet-100", {"unit_count": 100 * times, "tugs": times, "workboats": times})
        study = choose_park(plan, (), None).case.study(0)
        runs = 10 // times  # so that both timings are as long, and as exposed to other processes
        return best_seconds(lambda: run_many(study, runs, 0)) / runs

    hundred, thousand = seconds(1), seconds(10)
    mb = peak_mb("from realoptions.analysis.simulation.runs import simulate; simulate('fleet-100', runs=1)")
    case = "Simulate 100 units for 20 years"
    return [
        Row(case, hundred, "limit", 0.5, "under 0.5 s", hundred < 0.5, "A run of fleet-100, on one core."),
        Row(case, mb, "limit", 300, "under 300 MB", mb < 300, "The whole process, imports included.", "MB"),
        Row(
            "Simulate 1000 units for 20 years",
            thousand,
            "100 units",
            hundred,
            "about 10 times (at most 13)",
            thousand < 13 * hundred,
            "With ten times the vessels, so that ten times the work is done.",
        ),
    ]


def _wombat_row(peer: dict) -> Row:
    park, hs_m = _dinwoodie(peer), np.array(peer["hs_m"])
    site = TimeSeries(np.array(peer["times"], "datetime64[s]"), hs_m, hs_m)

    def simulate(runs: int):
        study = Study.of(park, hourly_weather(site, Climate(), 0), CaptureDevice(1, 1, 1))
        return run_many(study, runs, 1)

    seconds, ours = best_seconds(lambda: simulate(1), 3), simulate(5)
    working = peer["work_hours"] / (park.units * len(hs_m))
    availability, failures = ours.availability.mean(), ours.due[:, 2:-1].sum(axis=1).mean()
    note = (
        f"WOMBAT {peer['version']}; both times cover one run and its results, but not its input files. "
        f"Availability is {availability:.1%} here and {peer['availability']:.1%} there, with {failures:,.0f} "
        f"and {peer['failures']:,} failures. In this case a turbine stops only for work, which takes "
        f"{1 - availability:.2%} of the time here and {working:.2%} there. WOMBAT also leaves it off from "
        "the first visit to the last, through nights, weather and crew transfers; here it runs between "
        "visits. Not modelled here: the crane's wind limit, and waiting for three jobs before a hire."
    )
    case = "Dinwoodie base case: 80 turbines, 10 years"
    return Row(
        case, seconds, "WOMBAT", peer["seconds"], "50 times faster", peer["seconds"] > 50 * seconds, note
    )


def _run_wombat() -> dict:
    python = os.environ.get("WOMBAT_PYTHON")
    if not python:
        folder = ROOT / "build" / "wombat"
        python = str(folder / "bin" / "python")
        if not folder.exists():
            subprocess.run([sys.executable, "-m", "venv", folder], check=True)
        subprocess.run([python, "-m", "pip", "install", "--quiet", "wombat==0.13.5"], check=True)
    with tempfile.TemporaryDirectory() as scratch:
        output = Path(scratch, "result.json")
        subprocess.run([python, "-P", ROOT / "benchmarks" / "operations_peer.py", output], check=True)
        return json.loads(output.read_text())


def _dinwoodie(peer: dict) -> Operations:
    """WOMBAT's inputs as ours. Its farm is no distance from port, so its crew transfer is our transit."""
    vessels: dict[str, Vessel] = {}
    for each in peer["vessels"]:
        name = each["capability"]
        start, end = each.get("workday_start", peer["shift"][0]), each.get("workday_end", peer["shift"][1])
        vessel = vessels.get(name) or Vessel(
            name,
            speed_knots=1 / each["crew_transfer_time"],
            wave_limit_m=each["max_waveheight_repair"],
            shift_start_hour=start,
            shift_hours=end - start,
            min_visit_hours=1,
            mobilisation_days=each["mobilization_days"],
            min_hire_days=each.get("charter_days", 0),
        )
        vessels[name] = replace(
            vessel,
            bought=vessel.bought + int(each["onsite"]),
            hired=vessel.hired + (0 if each["onsite"] else 1),
        )

    def task(each: dict) -> Task:
        return Task(each["description"], each["service_equipment"], each["time"])

    return Operations(
        units=peer["units"],
        life_years=round(len(peer["times"]) / 8760),
        distance_km=1.852,
        vessels=tuple(vessels.values()),
        installation=Task("installation", "CTV", 0),
        removal=Task("removal", "CTV", 0),
        failure_modes=tuple(
            FailureMode(task(each), 1 / each["scale"], each["operation_reduction"])
            for each in peer["turbine"]["failures"]
        ),
        service=task(peer["turbine"]["maintenance"][0]),
    )
