"""The rows and tables of the validation page."""

import inspect
import math
from collections.abc import Iterable
from dataclasses import dataclass
from enum import Enum
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

import realoptions as ro

PLANS = Path(__file__).with_name("plans")


def edited(name: str, old: str, new: str) -> ro.Model:
    """A bundled model with one piece of its text replaced."""
    text = ro.load(name).text
    if old not in text:
        raise ValueError(f"{name} no longer holds {old!r}")
    return ro.parse(text.replace(old, new, 1))


class Kind(Enum):
    """What a row can show, from the strongest evidence to the weakest. Each has a label and a meaning."""

    INPUTS = "Inputs", "A figure that the source prints, worked out here from the source's inputs"
    TOOL = "Tool", "Another program's result for the same inputs"
    RESULT = "Result", "A check that uses one of the source's own results, or a rule inferred from them"
    OWN = "Own", "A closed form or a separate calculation made for this project, and printed in no source"
    STAND_INS = "Stand-ins", "A printed figure whose inputs are not published. It cannot show agreement"


INPUTS, TOOL, RESULT, OWN, STAND_INS = Kind


@dataclass(frozen=True)
class Figure:
    """`printed` holds the source's figures as it prints them, with `; ` between them."""

    kind: Kind
    name: str
    printed: str
    ours: ArrayLike
    reason: str = ""

    def pairs(self) -> list[tuple[float, float, int]]:
        """Theirs, ours, and the decimals that theirs is printed to."""
        return [
            (float(text.replace(",", "")), float(ours), len(text.partition(".")[2]))
            for text, ours in zip(self.printed.split("; "), np.ravel(self.ours), strict=True)
        ]

    def gap(self) -> float:
        """The largest relative difference, among the figures that do not round to the source's."""
        apart = [(ours, theirs) for theirs, ours, decimals in self.pairs() if round(ours, decimals) != theirs]
        return max(((ours - theirs) / abs(theirs) for ours, theirs in apart), key=abs, default=0.0)

    def difference(self) -> str:
        if not (largest := self.gap()):
            return "none"
        return "under 0.01%" if abs(largest) < 1e-4 else f"{largest:+.{2 if abs(largest) < 0.01 else 1}%}"

    def markdown(self) -> str:
        ours = "; ".join(f"{ours:z,.{decimals}f}" for _, ours, decimals in self.pairs())
        numbers = " | ".join([self.printed, ours, self.difference()]).replace("-", "−")
        return f"| {self.name} | {self.kind.value[0]} | {numbers} | {self.reason} |"


@dataclass(frozen=True)
class Claim:
    """A result that the source gives only in words."""

    kind: Kind
    name: str
    printed: str
    ours: str
    holds: bool
    reason: str = ""

    def gap(self) -> float:
        return 0.0 if self.holds else math.inf

    def difference(self) -> str:
        return "none" if self.holds else "differs"

    def markdown(self) -> str:
        results = " | ".join([self.printed, self.ours, self.difference()]).replace("-", "−")
        return f"| {self.name} | {self.kind.value[0]} | {results} | {self.reason} |"


class Section:
    def __init__(self, title: str, text: str, figures: Iterable[Figure | Claim]) -> None:
        self.title, self.text, self.figures = title, inspect.cleandoc(text), list(figures)

    def markdown(self) -> str:
        head = "| Quantity | Kind | Reference | Ours | Difference | Reason |\n|---|---|--:|--:|--:|---|"
        rows = "\n".join(figure.markdown() for figure in self.figures)
        return f"## {self.title}\n\n{self.text}\n\n{head}\n{rows}\n"
