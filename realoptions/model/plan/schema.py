"""The schema of a plan file."""

from typing import Annotated, Any, Self

from pydantic import Discriminator, Field, Tag, model_validator

from realoptions.errors import InputError
from realoptions.language.chance import Chance, Outcome, probability
from realoptions.language.document import Text
from realoptions.language.file_schema import TreeModelSpec
from realoptions.language.quadrature import PointsSpec
from realoptions.language.schema import (
    MAY_BE_BLANK,
    Amount,
    Assignments,
    Label,
    NotNegative,
    Rate,
    Spec,
    Year,
    constant,
    plain,
)
from realoptions.model.base import STOP
from realoptions.model.farm.schema import FarmSpec
from realoptions.model.plan.process import ProcessSpec
from realoptions.model.strategy import STRATEGIES_HELP, Strategies


def _form_of_chance(value: Any) -> str:
    """An outcome may be called `process` or `distribution`, but then a mapping follows and not a word."""
    for form in ("process", "distribution"):
        if isinstance(value, dict) and isinstance(value.get(form), str):
            return f"<{form}>"
    return "<outcomes>"


ChanceSpec = Annotated[
    Annotated[dict[Label, Assignments], Field(min_length=1), Tag("<outcomes>")]
    | Annotated[ProcessSpec, Tag("<process>")]
    | Annotated[PointsSpec, Tag("<distribution>")],
    Discriminator(_form_of_chance),
]
Chances = Annotated[dict[Label, ChanceSpec], MAY_BE_BLANK]
_CHANCES = (
    "Each names its outcomes, with a probability `p` and the variables it sets; "
    "or is a process or a distribution, and sets the variable of its own name."
)


def read_chance(name: Text, spec: ChanceSpec) -> Chance:
    if not isinstance(spec, dict):
        return spec.chance(name)
    outcomes = []
    for label, entries in spec.items():
        assignments = plain(entries)
        p = probability(assignments.pop("p", None), label, label.place)
        outcomes.append(Outcome(str(label), p, assignments))
    return Chance(name.place, outcomes)


class AbandonSpec(Spec):
    """Leaving the parks built at earlier stages. Put a sale price in the option's `cash`."""

    year: Year = Field(description="Their last year of running.")
    decommission: bool = Field(
        True,
        description="Whether their `at: end` events fall in that year. False if a buyer takes them over.",
    )


class _Action(Spec):
    reveals: Chances = Field({}, description=f"Chances resolved after committing. {_CHANCES}")
    cash: Annotated[dict[Year, Amount], MAY_BE_BLANK] = Field(
        {}, description="`year: amount`. Negative is paid out. Not indexed."
    )
    build: Annotated[dict[Year, NotNegative], MAY_BE_BLANK] = Field(
        {}, description="`year: MW`, a park each."
    )
    abandon: (
        Annotated[
            Annotated[Year, Tag("<year>")] | Annotated[AbandonSpec, Tag("<terms>")],
            Discriminator(lambda value: "<terms>" if isinstance(value, dict) else "<year>"),
        ]
        | None
    ) = Field(
        None, description="The year after which the parks of earlier stages stop, or `{year, decommission}`."
    )
    final: bool = Field(False, description="Whether the plan ends here.")


class OptionSpec(_Action):
    """One thing that can be done at a stage."""

    set: Assignments = Field({}, description="Variables set when this option is chosen.")


class StageSpec(_Action):
    """One decision. Without `options`, the keys of an option stand here and make one named `build`."""

    name: Label = Field(description="Unique in the plan.")
    set: Assignments = Field({}, description="Variables set on reaching the stage.")
    observes: Chances = Field({}, description=f"Chances resolved before deciding. {_CHANCES}")
    committed: bool = Field(False, description="True removes the option to `stop`.")
    options: dict[Label, OptionSpec] | None = Field(
        None, min_length=1, description="Named options, besides `stop`."
    )

    @model_validator(mode="after")
    def _options_stand_alone(self) -> Self:
        if self.options and (loose := sorted(self.model_fields_set.intersection(_Action.model_fields))):
            raise InputError(f"the stage has `options`, so `{loose[0]}` belongs inside one of them.")
        for name in self.options or {}:
            if name == STOP and not self.committed:
                cause = "`stop` is offered already. To give it a cost, rename it or add `committed: true`."
                raise InputError(cause, name.place)
        return self

    def offered(self) -> dict[str, OptionSpec]:
        """The options, leaving out the implicit `stop`."""
        if self.options:
            return plain(self.options)
        return {
            "build": OptionSpec.model_construct(**{key: getattr(self, key) for key in _Action.model_fields})
        }


class PlanSpec(TreeModelSpec):
    """A sequence of stages, each with a decision."""

    base_year: Year | None = Field(
        None, description="The year of prices and present values. Default: the plan's first year."
    )
    discount_rate: Rate = Field(
        description="A year. Each flow keeps the rate in force when it was committed."
    )
    inflation: Rate = Field(constant(0), description="A year, for what `farm.indexation` names. Default: 0.")
    farm: FarmSpec | None = Field(
        None, description="The park that `build` adds. Not needed for `cash` alone."
    )
    stages: list[StageSpec] = Field(min_length=1, description="In order of time.")
    strategies: Strategies = Field({}, description=STRATEGIES_HELP)
