"""SilverDecisions files, built in a few words."""

import json
import warnings
from fractions import Fraction
from pathlib import Path

import realoptions as ro

CASES = Path(__file__).parent / "cases"
END = {"type": "terminal", "name": "", "childEdges": []}


def edge(name="", payoff=0, p=None, to=END):
    return {"name": name, "payoff": payoff, "probability": p, "childNode": to}


def decision(*edges, name="", **more):
    return {"type": "decision", "name": name, "childEdges": list(edges), **more}


def chance(*edges, name="", **more):
    return {"type": "chance", "name": name, "childEdges": list(edges), **more}


def silver(*trees, top=None, **data):
    return json.dumps({"SilverDecisions": "0.9.0", **(top or {}), "data": {**data, "trees": trees}}, indent=1)


def worth(text, **options):
    return ro.value(ro.parse(text, **options)).value


def quietly(function, *arguments, **options):
    with warnings.catch_warnings(action="ignore", category=ro.InputWarning):
        return function(*arguments, **options)


def mixed_fraction(text):
    size = sum(map(Fraction, str(text).lstrip("-").split()))
    return float(-size if str(text).startswith("-") else size)


def deep(depth):
    """Go on for 1, or stop for nothing, `depth` times over. `json` itself cannot nest this far."""
    stop = json.dumps(edge("stop"))
    step = f'{{"type": "decision", "childEdges": [{stop}, {{"name": "on", "payoff": "step", "childNode":\n'
    tree = step * depth + json.dumps(END) + "}]}" * depth
    return f'{{"SilverDecisions": "0.9.0", "data": {{"code": "step = 1", "trees": [{tree}]}}}}'
