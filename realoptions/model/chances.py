"""How a plan's chances, and the unknowns of plans and trees, are written."""

from typing import Annotated, Any

from pydantic import Discriminator, Field, Tag

from realoptions.errors import warn
from realoptions.language.chance import Chance, Outcome, probability
from realoptions.language.document import Text
from realoptions.language.formula import Formula
from realoptions.language.quadrature import PointsSpec
from realoptions.language.schema import MAY_BE_BLANK, Assignments, Label, plain
from realoptions.language.unknowns import Unknowns
from realoptions.model.plan.process import ProcessSpec


def _form_of_chance(value: Any) -> str:
    """An outcome may be called `process` or `distribution`, but then a mapping follows and not a word."""
    for form in ("process", "distribution"):
        if isinstance(value, dict) and isinstance(value.get(form), str):
            return f"<{form}>"
    return "<outcomes>"


_FINAL: Any = {"final": {"type": ["boolean", "number", "string"], "description": "True ends the plan here."}}
_OutcomeSpec = Annotated[Assignments, Field(json_schema_extra={"properties": _FINAL})]
ChanceSpec = Annotated[
    Annotated[dict[Label, _OutcomeSpec], Field(min_length=1), Tag("<outcomes>")]
    | Annotated[ProcessSpec, Tag("<process>")]
    | Annotated[PointsSpec, Tag("<distribution>")],
    Discriminator(_form_of_chance),
]
Chances = Annotated[dict[Label, ChanceSpec], MAY_BE_BLANK]
CHANCES_HELP = (
    "Each names its outcomes, with a probability `p` and the variables it sets; "
    "or is a process or a distribution, and sets the variable of its own name."
)
UNKNOWNS_HELP = (
    "Independent facts that hold from the start, each written like a chance. Their variables reach every "
    "payoff, but no decision sees them. A chance whose probability reads one is evidence of it."
)


def read_chance(name: Text, spec: ChanceSpec) -> Chance:
    if not isinstance(spec, dict):
        return spec.chance(name)
    outcomes = []
    for label, entries in spec.items():
        assignments = plain(entries)
        p = probability(assignments.pop("p", None), label, label.place)
        final = _take_final(assignments)
        outcomes.append(Outcome(str(label), p, assignments, final))
    return Chance(name.place, outcomes)


def read_unknowns(specs: Chances) -> Unknowns:
    return Unknowns({str(name): read_chance(name, spec) for name, spec in specs.items()})


def _take_final(assignments: dict[str, Formula]) -> bool:
    """Only the words true and false are the flag. With anything else, `final` is an ordinary variable."""
    if (given := assignments.get("final")) is None:
        return False
    if given.text in ("true", "false", "TRUE", "FALSE"):
        return assignments.pop("final").text.lower() == "true"
    if given.text == "True":
        warn("`final: True` sets a variable to 1. To end the plan here, write `final: true`.", given.place)
    return False
