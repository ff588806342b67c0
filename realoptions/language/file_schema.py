"""The keys that every kind of model file shares."""

from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Discriminator, Field, Tag, WithJsonSchema, model_validator

from realoptions.errors import InputError
from realoptions.language.formula import Bounds, Formula
from realoptions.language.schema import (
    MAY_BE_BLANK,
    Amount,
    Assignments,
    Label,
    Name,
    NotNegative,
    Positive,
    Spec,
    constant,
    number,
)

_FORMS: dict[str, list[tuple[set[str], set[str]]]] = {  # the keys that each form needs, and those it may have
    "uniform": [({"low", "high"}, set())],
    "triangular": [({"low", "high"}, {"mode"})],
    "pert": [({"low", "high"}, {"mode"})],
    "normal": [({"sd"}, {"mean", "low", "high"})],
    "lognormal": [({"sd"}, {"mean", "low", "high"})],
    "beta": [({"sd"}, {"mean", "low", "high"}), ({"alpha", "beta"}, {"low", "high"})],
    "gamma": [({"sd"}, {"mean"}), ({"shape", "scale"}, set()), ({"shape", "rate"}, set())],
    "exponential": [(set(), {"mean"}), ({"rate"}, set())],
    "readiness": [({"trl"}, {"mode"})],
}


class DistributionSpec(Spec):
    """A continuous distribution. Where `mode` or `mean` is left out, it is the variable's own value."""

    distribution: Literal[
        "uniform", "triangular", "pert", "normal", "lognormal", "beta", "gamma", "exponential", "readiness"
    ] = Field(description="`readiness` is triangular, over the cost band of a technology readiness level.")
    low: Amount | None = Field(
        None, description="The least value. Cuts off a normal or lognormal. Default for a beta: 0."
    )
    high: Amount | None = Field(
        None, description="The greatest value. Cuts off a normal or lognormal. Default for a beta: 1."
    )
    mode: Amount | None = Field(None, description="Triangular, PERT and readiness: the most likely value.")
    mean: Amount | None = Field(
        None, description="Normal, lognormal, beta, gamma and exponential: the mean, before any cut."
    )
    sd: NotNegative | None = Field(
        None,
        description="Normal, lognormal, beta and gamma: the standard deviation of the value itself, "
        "not of its log.",
    )
    alpha: Positive | None = Field(None, description="Beta, in place of `mean` and `sd`: the first shape.")
    beta: Positive | None = Field(None, description="Beta, with `alpha`: the second shape.")
    shape: Positive | None = Field(None, description="Gamma, in place of `mean` and `sd`: the shape.")
    scale: Positive | None = Field(None, description="Gamma, with `shape`: the mean is `shape` × `scale`.")
    rate: Positive | None = Field(None, description="Gamma: 1 / `scale`. Exponential: 1 / `mean`.")
    trl: Annotated[Formula, number(Bounds("a whole number from 1 to 9", 1, 9, 9, whole=True))] | None = Field(
        None, description="Readiness: the technology readiness level, 1 to 9."
    )

    @model_validator(mode="after")
    def _keys_go_together(self) -> Self:
        if self._optional_keys() is None:
            forms = "; or ".join(_describe(*form) for form in _FORMS[self.distribution])
            raise InputError(f"{self.with_article} distribution takes {forms}.")
        return self

    def _optional_keys(self) -> set[str] | None:
        """The optional keys of the form in which it is written, or None if its keys fit no form."""
        for needed, optional in _FORMS[self.distribution]:
            if needed <= self.given.keys() <= needed | optional:
                return optional
        return None

    @property
    def with_article(self) -> str:
        return f"{'an' if self.distribution == 'exponential' else 'a'} {self.distribution}"

    @property
    def given(self) -> dict[str, Formula]:
        return {key: value for key, value in self if isinstance(value, Formula)}

    @property
    def is_set_by_its_ends(self) -> bool:
        """Whether `low` and `high` alone give its spread, as for a uniform, triangular or PERT."""
        return bool(self.low and self.high and not (self.sd or self.alpha))

    @property
    def implied(self) -> set[str]:
        """The key, if any, for which the variable's own value stands in."""
        return (self._optional_keys() or set()) & ({"mode", "mean"} - self.given.keys())


def _describe(needed: set[str], optional: set[str]) -> str:
    needs, may = (", ".join(f"`{key}`" for key in sorted(keys)) for keys in (needed, optional))
    return f"{needs} and perhaps {may}" if needs and may else needs or may


def _range_or_distribution(value: object) -> object:
    if (
        len(value) != 2
        if isinstance(value, list)
        else not isinstance(value, dict) or "distribution" not in value
    ):
        raise InputError(
            "write a range as `[80, 120]`, with no commas inside the numbers, "
            "or a distribution as `{distribution: uniform, low: 80, high: 120}`."
        )
    return value


Uncertainty = Annotated[
    Annotated[tuple[Amount, Amount], Tag("<range>")] | Annotated[DistributionSpec, Tag("<distribution>")],
    Discriminator(lambda value: "<range>" if isinstance(value, list) else "<distribution>"),
    BeforeValidator(_range_or_distribution),
]


class FileSpec(Spec):
    """The keys that every kind of model file has."""

    format: Annotated[Literal["1"], WithJsonSchema({"const": 1})] = Field(description="The file format: 1.")
    name: str = Field("", description="A title for tables and pictures. Default: the file's name.")
    description: str = Field("", description="What the model is, and where its inputs come from.")
    currency: str = Field("", description="Shown beside sums of money, such as EUR.")
    parameters: Assignments = Field(
        {}, description="Named numbers that `--set` and the analyses may change. Each may use those above it."
    )
    uncertainty: Annotated[dict[Name, Uncertainty], MAY_BE_BLANK] = Field(
        {},
        description="For some parameters, a range `[low, high]` or a distribution. `sensitivity` uses both; "
        "only distributions are drawn from. Neither changes the model's value.",
    )


class TestSpec(Spec):
    """An imperfect test of a chance, read before the first decision."""

    chance: Label = Field(description="The chance that it tells of.")
    cost: Amount = Field(constant(0), description="As a present value. Default: 0.")
    likelihoods: dict[Label, Annotated[dict[Label, Amount], Field(min_length=1)]] = Field(
        min_length=1,
        description="For each outcome of the chance, the probability of each reading. One may be `rest`.",
    )


class TreeModelSpec(FileSpec):
    """The keys that plans and tree files share."""

    tests: Annotated[dict[Label, TestSpec], MAY_BE_BLANK] = Field(
        {}, description="Imperfect tests for `information` to value. They do not change the model's value."
    )
