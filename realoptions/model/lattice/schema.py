"""The schema of a lattice file."""

from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Discriminator, Field, Tag, model_validator

from realoptions.errors import InputError
from realoptions.language.file_schema import FileSpec
from realoptions.language.formula import Bounds, Formula
from realoptions.language.schema import (
    MAY_BE_BLANK,
    Amount,
    Label,
    NotNegative,
    Positive,
    Rate,
    Spec,
    Year,
    constant,
    number,
)
from realoptions.lattice.induction import WAIT
from realoptions.lattice.options import Kind
from realoptions.model.farm.schema import FarmSpec
from realoptions.model.plan.process import VOLATILITY

MAX_YEARS = 200
Span = Annotated[Formula, number(Bounds(f"between 0.001 and {MAX_YEARS} years", 1e-3, MAX_YEARS, usual=1))]
Listed = Annotated[
    list[Amount],
    Field(min_length=1),
    BeforeValidator(
        lambda value: value if isinstance(value, list) else [value],
        json_schema_input_type=float | str | list[float | str],
    ),
]
Forecast = Annotated[
    Annotated[Amount, Tag("<formula>")] | Annotated[dict[Year, Amount], Field(min_length=1), Tag("<years>")],
    Discriminator(lambda value: "<years>" if isinstance(value, dict) else "<formula>"),
]


class LatticeOptionSpec(Spec):
    """A right that can be used once. With neither `at` nor `every`, it can be used at any time."""

    kind: Kind = Field(description="Several of kind `invest` are stages, taken in the order written.")
    cost: NotNegative = Field(constant(0), description="Paid on using it. Sees `price`, `year` and `scale`.")
    proceeds: Amount = Field(constant(0), description="Received on using it. Sees the same variables.")
    by: Positive | None = Field(None, description="The share by which to expand or contract.")
    mw: Positive | None = Field(None, description="With a farm: the park that investing or expanding builds.")
    decommission: bool = Field(
        True, description="With a farm: whether leaving brings `at: end` events forward. False for a sale."
    )
    at: Listed | None = Field(None, description="The one year, or the list of years, when it can be used.")
    start: Amount | None = Field(None, alias="from", description="Its first year. Default: the base year.")
    until: Amount | None = Field(None, description="Its last year. Default: the end of the lattice.")
    every: Span | None = Field(None, description="Years between its dates. With a farm the default is 1.")
    after: Label | None = Field(None, description="An option, written above it, that must be used first.")

    @model_validator(mode="after")
    def _keys_go_together(self) -> Self:
        if self.at and (self.start or self.until or self.every):
            raise InputError("give either `at`, or `from`, `until` and `every`.")
        allowed = {
            "invest": {"mw"},
            "expand": {"by", "mw"},
            "contract": {"by", "decommission"},
            "abandon": {"decommission"},
        }[self.kind]
        if extra := (self.model_fields_set & {"by", "mw", "decommission"}) - allowed:
            raise InputError(f"an option of kind {self.kind} takes no `{min(extra)}`.")
        return self


class LatticeSpec(Spec):
    """A price that moves up or down in each step, the project that depends on it, and the options."""

    years: Span = Field(description="How long the options can last, from the base year.")
    steps_per_year: Positive | None = Field(
        None, description="Default: the limit of ever smaller steps, or 1 with `up` and `down`."
    )
    risk_free: Rate = Field(description="A year. Sets the probabilities, and discounts everything.")
    compounding: Literal["yearly", "continuous"] = Field(
        "yearly", description="Of `risk_free`, `payout` and `discount_rate`. Default: yearly."
    )
    volatility: Annotated[Formula, number(VOLATILITY)] | None = Field(
        None, description="Of the price's log, a year."
    )
    up: Positive | None = Field(None, description="In place of `volatility`: the factor for a rise.")
    down: Positive | None = Field(None, description="With `up`: the factor for a fall.")
    price: Positive | None = Field(None, description="Today: a market price, or the project's own value.")
    payout: Rate = Field(constant(0), description="The yield that is forgone by waiting. Default: 0.")
    value: Amount | None = Field(
        None, description="What owning the project is worth, from `price` and `year`. Default: the price."
    )
    forecast: Forecast | None = Field(
        None,
        description="In place of `price`, `payout` and `value`: the project's expected cash, as "
        "`year: amount` or as a formula of `year`. What moves is then its value at `discount_rate`.",
    )
    built: Annotated[dict[Year, Positive], MAY_BE_BLANK] = Field(
        {}, description="With a farm: the parks already paid for, as `year: MW`."
    )
    options: Annotated[dict[Label, LatticeOptionSpec], MAY_BE_BLANK] = Field(
        description="By name. With none of kind `invest`, the project is owned from the start."
    )

    @model_validator(mode="after")
    def _keys_go_together(self) -> Self:
        given = self.model_fields_set
        if given & {"volatility", "up", "down"} not in ({"volatility"}, {"up", "down"}):
            raise InputError("a lattice needs either `volatility`, or both `up` and `down`.")
        if not given & {"price", "forecast"}:
            raise InputError("a lattice needs a `price`, or a `forecast` of cash.")
        if self.forecast and (extra := sorted(given & {"price", "payout", "value"})):
            raise InputError(f"the `forecast` gives the value and the payouts, so leave out `{extra[0]}`.")
        for name in self.options:
            if name == WAIT:
                raise InputError("`wait` is always offered. Give this option another name.", name.place)
        return self


class LatticeFileSpec(FileSpec):
    """Options on a price, or a project's value, that moves all the time."""

    base_year: Year = Field(0, description="Today: the year of present values. Default: 0.")
    discount_rate: Rate | None = Field(None, description="Risk-adjusted, a year. Used only for a `forecast`.")
    inflation: Rate = Field(constant(0), description="A year, for what `farm.indexation` names. Default: 0.")
    farm: FarmSpec | None = Field(
        None, description="As in a plan. Its formulas also see `price`, as it is in the year of each flow."
    )
    lattice: LatticeSpec = Field(description="The price, the project and the options.")
