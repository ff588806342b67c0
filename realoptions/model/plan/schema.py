"""The schema of a plan file."""

import re
from dataclasses import dataclass
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Discriminator, Field, PlainValidator, Tag, model_validator

from realoptions.errors import InputError
from realoptions.language.file_schema import TreeModelSpec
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
    place_of,
    plain,
    scalar,
)
from realoptions.model.base import STOP
from realoptions.model.chances import CHANCES_HELP, UNKNOWNS_HELP, Chances
from realoptions.model.farm.schema import FarmSpec
from realoptions.model.plan.forecasts import Correlation, Forecasts
from realoptions.model.strategy import STRATEGIES_HELP, Strategies


@dataclass(frozen=True)
class YearsLater:
    """A year that is counted from the stage's, written `year` or `year + 2`."""

    years: int

    def __str__(self) -> str:
        return f"year + {self.years}" if self.years else "year"


def _years_later(value: object) -> YearsLater:
    text = scalar(value, "a year")
    if not (found := re.fullmatch(r"year(?: *\+ *([0-9]{1,3}))?", text)):
        hint = (
            "Put a space after the colon." if ":" in text else "Count on from the stage's, as in `year + 2`."
        )
        raise InputError(f"'{text}' is not a year. {hint}", text.place)
    return YearsLater(int(found[1] or 0))


def _each_date_once(schedule: Any) -> Any:
    """`year+1` and `year + 1` are different keys to YAML."""
    spelt: dict[str, str] = {}
    for key in schedule if isinstance(schedule, dict) else ():
        if (other := spelt.setdefault(re.sub(r"\+0+$", "", key.replace(" ", "")), key)) != key:
            raise InputError(f"'{key}' and '{other}' are the same year. Keep one of them.", place_of(key))
    return schedule


def _one_or_many(names: Any) -> Any:
    return [names] if isinstance(names, str) else names


Date = Annotated[
    Annotated[Year, Tag("<whole>")]
    | Annotated[YearsLater, PlainValidator(_years_later, json_schema_input_type=str), Tag("<counted>")],
    Discriminator(lambda value: "<counted>" if str(value).startswith("year") else "<whole>"),
]
_ONCE_EACH = BeforeValidator(_each_date_once)
_CONDITION = "A condition such as `auction is lost` or `price > 90`."


class RepeatSpec(Spec):
    """Offers a stage again in later years."""

    until: Year = Field(description="The last year in which it may be offered.")
    every: int = Field(1, ge=1, description="The years from one offer to the next. Default: 1.")


class AbandonSpec(Spec):
    """Leaving the parks built at earlier stages. Put a sale price in the option's `cash`."""

    year: Date = Field(description="Their last year of running.")
    decommission: bool = Field(
        True,
        description="Whether their `at: end` events fall in that year. False if a buyer takes them over.",
    )


class _Action(Spec):
    reveals: Chances = Field({}, description=f"Chances resolved after committing. {CHANCES_HELP}")
    cash: Annotated[dict[Date, Amount], _ONCE_EACH, MAY_BE_BLANK] = Field(
        {},
        description="`year: amount`. Negative is paid out. Not indexed. Here, in `build` and in `abandon`, "
        "a year may be counted from the stage's, as `year` or `year + 2`.",
    )
    taxed: bool = Field(
        False,
        description="Whether `cash` enters the company's taxable profit, so that what is paid out is "
        "deducted "
        "and what comes in is taxed. It needs a farm whose `tax.losses` are `pooled` or `used_at_once`.",
    )
    build: Annotated[dict[Date, NotNegative], _ONCE_EACH, MAY_BE_BLANK] = Field(
        {}, description="`year: MW`, a park each."
    )
    farm: Label | None = Field(None, description="Which of the plan's `farms` it builds.")
    abandon: (
        Annotated[
            Annotated[Date, Tag("<year>")] | Annotated[AbandonSpec, Tag("<terms>")],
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
    when: Label | None = Field(None, description=f"{_CONDITION} If it is false, the option is not offered.")


class StageSpec(_Action):
    """One decision. Without `options`, the keys of an option stand here and make one named `build`."""

    name: Label = Field(description="Unique in the plan.")
    year: Year | None = Field(
        None,
        description="The date of the decision. Default: the earliest year that its options name, or else "
        "the previous stage's.",
    )
    repeat: RepeatSpec | None = Field(None, description="Offers the stage again in later years.")
    when: Label | None = Field(None, description=f"{_CONDITION} If it is false, the stage is skipped whole.")
    set: Assignments = Field({}, description="Variables set on reaching the stage.")
    learns: Annotated[list[Label], BeforeValidator(_one_or_many, json_schema_input_type=list[str] | str)] = (
        Field([], description="The `unknowns` whose truth is shown before deciding.")
    )
    observes: Chances = Field({}, description=f"Chances resolved before deciding. {CHANCES_HELP}")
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
    farms: Annotated[dict[Label, FarmSpec], MAY_BE_BLANK] = Field(
        {}, description="Several kinds of park, in place of `farm`. An option that builds names its `farm`."
    )
    forecasts: Forecasts = Field({}, description="Quantities with a value in every year, read by name.")
    correlations: list[Correlation] = Field(
        [], description="Each is `[forecast, forecast, share]`, between their moves in one year. Default: 0."
    )
    unknowns: Chances = Field({}, description=UNKNOWNS_HELP)
    stages: list[StageSpec] = Field(min_length=1, description="In order of time.")
    strategies: Strategies = Field({}, description=STRATEGIES_HELP)

    @model_validator(mode="after")
    def _farm_or_farms(self) -> Self:
        if self.farm and self.farms:
            cause = "give either `farm` or `farms`. Move the one under `farms`, with a name."
            raise InputError(cause, next(iter(self.farms)).place)
        return self

    @property
    def all_farms(self) -> dict[str, FarmSpec]:
        """By name. A plan's only `farm` has none."""
        return {"": self.farm} if self.farm else plain(self.farms)
