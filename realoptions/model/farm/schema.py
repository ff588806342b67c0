"""The `farm` section of a plan: one park, written as formulas of its size."""

import re
from collections.abc import Iterator
from typing import Annotated, Literal, Self

from pydantic import Field, Tag, field_validator, model_validator

from realoptions.errors import InputError
from realoptions.farm.timeline import Indexation
from realoptions.language.formula import Bounds, Formula
from realoptions.language.schema import (
    MAY_BE_BLANK,
    Amount,
    Label,
    NotNegative,
    Positive,
    Share,
    Spec,
    constant,
    formulas_in,
    number,
)
from realoptions.model.farm.debt import DebtSpec
from realoptions.model.farm.energy import EnergySpec
from realoptions.model.farm.finance import (
    NUMBER_OR_MAPPING,
    DiscountingSpec,
    Fraction,
    GrantSpec,
    Life,
    RevenueSpec,
    Schedule,
    TaxSpec,
)
from realoptions.model.farm.operations_schema import OperationsSpec

Age = Annotated[Formula, number(Bounds("a whole number of years, 1 or more", low=1, usual=1, whole=True))]
Ratio = Annotated[Formula, number(Bounds("above 0 and at most 2", 1e-9, 2, usual=1, share=True))]
BulkRatio = Annotated[
    Formula,
    number(Bounds("above 50% and at most 100%: 90% for a discount of 10%", 0.500001, 1, usual=1, share=True)),
]


class ItemSpec(Spec):
    """What any cost may say about how it falls with scale."""

    bulk_ratio: BulkRatio | None = Field(
        None,
        description="Unit n of a park costs `n ** log2(bulk_ratio)` of the first. Write the cost without it.",
    )
    progress_ratio: Ratio | None = Field(
        None, description="This item's own; 100% for none. Default: `learning`'s."
    )
    floor: Share | None = Field(None, description="This item's own. Default: `learning`'s.")


class CapexSpec(ItemSpec):
    """A capital cost with a bulk discount or learning of its own."""

    cost: Amount = Field(description="For the whole park.")


class OpexSpec(ItemSpec):
    """A running cost. Give one of `cost`, `per_mwh` and `share_of_revenue`."""

    cost: Amount | None = Field(None, description="For the whole park, each year.")
    per_mwh: Amount | None = Field(None, description="For each MWh delivered.")
    share_of_revenue: Fraction | None = Field(None, description="Of all revenue. Learning does not lower it.")

    @model_validator(mode="after")
    def _has_one_measure(self) -> Self:
        if len(self.model_fields_set & {"cost", "per_mwh", "share_of_revenue"}) != 1:
            raise InputError("a running cost needs one of `cost`, `per_mwh` or `share_of_revenue`.")
        if self.share_of_revenue and len(self.model_fields_set) > 1:
            raise InputError("a share of revenue has no bulk discount or learning.")
        return self


_Capex = Annotated[
    Annotated[Amount, Tag("<number>")] | Annotated[CapexSpec, Tag("<mapping>")], NUMBER_OR_MAPPING
]
_Opex = Annotated[
    Annotated[Amount, Tag("<number>")] | Annotated[OpexSpec, Tag("<mapping>")], NUMBER_OR_MAPPING
]


class EventSpec(ItemSpec):
    """A cost that falls only in some years."""

    cost: Amount = Field(description="For the whole park, each time. Negative for income, such as salvage.")
    every: Age | None = Field(None, description="Falls at this age and its multiples, before the last year.")
    at: Age | None = Field(None, description="Falls once: at this age, or `end` for the last year.")

    @field_validator("at")
    @classmethod
    def _end_is_no_age(cls, at: Formula) -> Formula | None:
        return None if at.text == "end" else at

    @model_validator(mode="after")
    def _has_one_timing(self) -> Self:
        if len(self.model_fields_set & {"every", "at"}) != 1:
            raise InputError("an event needs either `every: YEARS` or `at: end` (or `at: AGE`).")
        return self


class IndexationSpec(Spec):
    """How prices follow inflation from the base year: `none`, `at_build` (then flat) or `yearly`."""

    capex: Indexation = Field("none", description="Default: none.")
    opex: Indexation = Field("none", description="Default: none.")
    events: Indexation = Field("none", description="Default: none.")
    tariff: Indexation = Field("none", description="Default: none.")
    market: Indexation = Field("none", description="The market price. Default: none.")
    support: Indexation = Field(
        "none", description="Premium, certificates, strike price and production credit. Default: none."
    )


class LearningSpec(Spec):
    """Costs fall with each doubling of the capacity installed along the path."""

    progress_ratio: Ratio = Field(
        description="The share of cost left after a doubling: 85% for 15% learning."
    )
    installed_mw: NotNegative = Field(constant(0), description="Installed before the plan. Default: 0.")
    reference_mw: Positive | None = Field(None, description="Where costs are as written. Default: one unit.")
    floor: Share | None = Field(None, description="The share of the written cost that is never learned away.")
    cost_of: Literal["last_unit", "average"] = Field(
        "last_unit",
        description="`average` charges a park the mean of the curve over its MW, so that its size does not "
        "matter. Default: `last_unit`, which charges every MW the cost of the last.",
    )
    technology: str = Field(
        "", description="Among several `farms`, those with the same name here share one learning curve."
    )


class FarmSpec(Spec):
    """One park. Its formulas also see `mw` and `units`, and after `capex`, `capex.NAME` and `capex.total`.

    In a plan, energy, opex, events and market and certificate prices also see the park's `age`.
    """

    unit_mw: Positive = Field(constant(1), description="The rating of one unit. Default: 1.")
    life_years: Life = Field(description="Years of running, from the year after it is built.")
    energy: EnergySpec = Field(description="What one unit delivers.")
    degradation: Fraction = Field(
        constant(0), description="Output lost from each year to the next. Default: 0."
    )
    capex: Annotated[dict[Label, _Capex], MAY_BE_BLANK] = Field(
        {}, description="Named costs for the whole park, paid as it is built."
    )
    construction: Schedule = Field(
        [constant(1)],
        description="Shares of capex paid in the `build` year and those after it. Default: all at once.",
    )
    opex: Annotated[dict[Label, _Opex], MAY_BE_BLANK] = Field(
        {}, description="Named costs for the whole park, paid in each year it runs."
    )
    events: Annotated[dict[Label, EventSpec], MAY_BE_BLANK] = Field({}, description="Named occasional costs.")
    operations: OperationsSpec | None = Field(None, description="Simulates availability and upkeep.")
    revenue: RevenueSpec = Field(description="What the energy earns.")
    grant: GrantSpec | None = Field(None, description="A capital grant.")
    tax: TaxSpec | None = Field(None, description="Default: all figures are before tax.")
    debt: DebtSpec | None = Field(None, description="Default: nothing is borrowed. Plans only.")
    discounting: DiscountingSpec | None = Field(None, description="Default: at the plan's `discount_rate`.")
    indexation: IndexationSpec = Field(
        IndexationSpec.model_construct(), description="What follows inflation."
    )
    learning: LearningSpec | None = Field(None, description="Scales capex, opex and events.")
    may_close: bool = Field(
        False, description="Whether each park may close at the end of any running year. Plans only."
    )

    @model_validator(mode="after")
    def _items_fit(self) -> Self:
        for name in self.capex:
            if name == "total":
                raise InputError("`capex.total` is the sum of the items. Rename this one.", name.place)
        for _, item in self.items():
            if (own := item.progress_ratio or item.floor) and not self.learning:
                cause = f"`{own.key}` needs a `learning` section, whose `progress_ratio` may be 100%."
                raise InputError(cause, own.place)
        return self

    @model_validator(mode="after")
    def _debt_counts_once(self) -> Self:
        if self.debt and self.discounting and self.discounting.wacc:
            raise InputError(
                "`wacc` beside `debt` counts the loan twice. With `debt` the flows are the equity's, so "
                "discount them at the cost of equity.",
                self.discounting.wacc.debt.place,
            )
        return self

    @model_validator(mode="after")
    def _sums_are_not_shares(self) -> Self:
        costs = [*self.capex.values(), *self.opex.values(), *self.events.values()]
        sums = [*(x if isinstance(x, Formula) else x.cost for x in costs), self.grant and self.grant.at_most]
        for formula in formulas_in(sums):
            if re.fullmatch(r"-?[\d.]*[1-9][\d.]* ?%", text := formula.text.strip()):
                cause = f"'{formula.key}' is a sum of money, so say what {text} is a share of"
                raise InputError(f"{cause}, as in `{text} * capex.total`.", formula.place)
        return self

    def running_formulas(self) -> set[Formula]:
        """The formulas that are read in the year of each flow. All others are read when the park is built."""
        opex = [
            x if isinstance(x, Formula) else [x.cost, x.per_mwh, x.share_of_revenue]
            for x in self.opex.values()
        ]
        events = [event.cost for event in self.events.values()]
        certificates = self.revenue.certificates and self.revenue.certificates.price
        return set(formulas_in([self.energy, opex, events, self.revenue.market_price, certificates]))

    def items(self) -> Iterator[tuple[str, ItemSpec]]:
        """The costs that are written as mappings, each with its `group.name`."""
        for group in ("capex", "opex", "events"):
            yield from (
                (f"{group}.{name}", x) for name, x in getattr(self, group).items() if isinstance(x, ItemSpec)
            )
