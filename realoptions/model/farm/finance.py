"""The parts of `farm` that say what a park earns, what tax it pays and how it is discounted."""

import math
from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Discriminator, Field, PlainValidator, Tag, model_validator

from realoptions.arrays import Floats
from realoptions.errors import InputError
from realoptions.farm.cashflow import by_year
from realoptions.farm.park import Grant
from realoptions.farm.revenue import Price, Revenue
from realoptions.farm.scale import tier_at, tier_mean
from realoptions.farm.tax import Tax
from realoptions.finance.rates import capm, nominal_rate, wacc
from realoptions.finance.tax import declining_balance, straight_line, tabulated
from realoptions.language.formula import Bounds, Formula
from realoptions.language.schema import Amount, NotNegative, Rate, Share, Spec, constant, number, scalar
from realoptions.language.scope import Scope
from realoptions.model.farm.running import Running

MAX_LIFE_YEARS = 200
Life = Annotated[Formula, number(Bounds(f"between 1 and {MAX_LIFE_YEARS} years", 1, MAX_LIFE_YEARS, usual=1))]
Duration = Annotated[
    Formula, number(Bounds(f"a length of time, from 0 to {MAX_LIFE_YEARS} years", 0, MAX_LIFE_YEARS))
]
Fraction = Annotated[Formula, number(Bounds("at least 0 and below 100%", 0, 1 - 1e-12, share=True))]
Schedule = Annotated[list[Share], Field(min_length=1, max_length=MAX_LIFE_YEARS)]

NUMBER_OR_MAPPING = Discriminator(lambda value: "<mapping>" if isinstance(value, dict) else "<number>")
_YEARS = "For how many years of running. Default: the whole life."


def schedule(scope: Scope, shares: Sequence[Formula], what: str) -> list[Floats]:
    """Yearly shares that make a whole. Rounding, as in three times 33.33%, is evened out."""
    values = [scope.number(share) for share in shares]
    whole = sum(values, np.zeros((1, 1)))
    valid = np.abs(whole - 1) < 5e-4
    scope.require(
        valid, f"the shares of {what} add up to {{:.2%}}, but must make 100%.", shares[0].place, whole
    )
    return [value / np.where(valid, whole, 1) for value in values]


def _limit_mw(value: object) -> float:
    text = scalar(value, "a number of MW")
    try:
        limit = float(text)
    except ValueError:
        limit = math.nan
    if not 0 < limit < math.inf:
        raise InputError(
            f"'{text}' cannot end a tier. Write a number of MW above zero, such as 20.", text.place
        )
    return limit


_LimitMw = Annotated[float, PlainValidator(_limit_mw, json_schema_input_type=float)]


class _Tiers(Spec):
    up_to_mw: dict[_LimitMw, Amount]
    above: Amount

    @model_validator(mode="after")
    def _limits_rise(self) -> Self:
        for lower, upper in pairwise(self.up_to_mw):
            if upper < lower:
                cause = f"tiers out of order: {upper:g} MW follows {lower:g} MW."
                raise InputError(cause, self.up_to_mw[upper].place)
        return self

    def values(self, scope: Scope) -> tuple[dict[float, Floats], Floats]:
        return {limit: scope.number(x) for limit, x in self.up_to_mw.items()}, scope.number(self.above)


class TariffTiersSpec(_Tiers):
    """A tariff that steps with the MW built along the path. Each MW keeps the tariff of its tier."""

    up_to_mw: dict[_LimitMw, Amount] = Field(
        min_length=1, description="`cumulative MW: tariff`, rising in MW."
    )
    above: Amount = Field(description="The tariff beyond the last tier.")
    taken_mw: NotNegative = Field(constant(0), description="Of the tiers, before the plan. Default: 0.")


class RateTiersSpec(_Tiers):
    """A rate that depends on the size of the park."""

    up_to_mw: dict[_LimitMw, Rate] = Field(min_length=1, description="`MW: rate`, rising in MW.")
    above: Rate = Field(description="The rate for larger parks.")


class PriceSpec(Spec):
    """A sum for each MWh."""

    per_mwh: Amount = Field(description="The sum.")
    years: Duration | None = Field(None, description=_YEARS)

    def read(self, scope: Scope) -> Price:
        return Price(scope.number(self.per_mwh), scope.optional(self.years))


class CertificatesSpec(Spec):
    """Tradable certificates."""

    price: Amount = Field(description="Of one certificate.")
    count_per_mwh: NotNegative = Field(constant(1), description="Default: 1.")
    years: Duration | None = Field(None, description=_YEARS)

    def read(self, scope: Scope, running: Running) -> Price:
        return Price(running.number(self.price, scope.number(self.count_per_mwh)), scope.optional(self.years))


class DifferenceSpec(Spec):
    """A contract that makes the market price up to a strike price."""

    strike: Amount = Field(description="Per MWh.")
    years: Duration | None = Field(None, description=_YEARS)
    pays_back: bool = Field(True, description="Whether the park hands back what it earns above the strike.")


class RevenueSpec(Spec):
    """A tariff, a market price, or one and then the other; and any support on top."""

    tariff: (
        Annotated[
            Annotated[Amount, Tag("<number>")] | Annotated[TariffTiersSpec, Tag("<mapping>")],
            NUMBER_OR_MAPPING,
        ]
        | None
    ) = Field(None, description="Paid for each MWh, in place of the market price. A number, or tiers.")
    tariff_years: Duration | None = Field(None, description=_YEARS)
    market_price: Amount | None = Field(None, description="Paid for each MWh when the tariff is not.")
    premium: PriceSpec | None = Field(None, description="Paid on top.")
    certificates: CertificatesSpec | None = Field(None, description="Sold on top.")
    contract_for_difference: DifferenceSpec | None = Field(None, description="Against `market_price`.")

    @model_validator(mode="after")
    def _each_year_has_one_price(self) -> Self:
        if self.contract_for_difference and (self.tariff or not self.market_price):
            cause = "a contract for difference needs a `market_price`, and takes the place of a `tariff`."
            raise InputError(cause, self.contract_for_difference.strike.place)
        if not (self.tariff or self.market_price):
            raise InputError("'tariff' is missing from 'revenue'. Give it, or a `market_price`.")
        if self.tariff_years and not (self.tariff and self.market_price):
            cause = (
                "`tariff_years` needs a `tariff`, and the `market_price` that follows it, even if that is 0."
            )
            raise InputError(cause, self.tariff_years.place)
        if self.tariff and self.market_price and not self.tariff_years:
            cause = "the tariff never ends, so `market_price` is never earned. Add `tariff_years`."
            raise InputError(cause, self.market_price.place)
        return self

    def read(self, scope: Scope, running: Running, earlier_mw: Floats) -> Revenue:
        if isinstance(tiers := self.tariff, TariffTiersSpec):
            start_mw = earlier_mw + scope.number(tiers.taken_mw)
            tariff: Floats | None = tier_mean(start_mw, scope.variables["mw"], *tiers.values(scope))
        else:
            tariff = scope.optional(tiers)
        on_top = {"premium": self.premium.read(scope)} if self.premium else {}
        if self.certificates:
            on_top["certificates"] = self.certificates.read(scope, running)
        contract = self.contract_for_difference
        return Revenue(
            tariff=None if tariff is None else Price(tariff, scope.optional(self.tariff_years)),
            market_price=running.number(self.market_price) if self.market_price else None,
            premiums=on_top,
            strike=Price(scope.number(contract.strike), scope.optional(contract.years)) if contract else None,
            pays_back=not contract or contract.pays_back,
        )


class GrantSpec(Spec):
    """A capital grant to each park, paid as its capex is spent. For a fixed sum, give only `at_most`."""

    share: Share = Field(constant(1), description="Of capex, after learning and inflation. Default: 100%.")
    at_most: NotNegative | None = Field(None, description="Not indexed. Default: no limit.")

    @model_validator(mode="after")
    def _has_a_size(self) -> Self:
        if not self.model_fields_set:
            raise InputError("a grant needs a `share` of capex, a sum `at_most`, or both.")
        return self

    def read(self, scope: Scope) -> Grant:
        return Grant(scope.number(self.share), scope.number(self.at_most) if self.at_most else np.inf)


class DepreciationSpec(Spec):
    """How capex is written off, from the first year of running. Give one method."""

    straight_line: Life | None = Field(None, description="In equal parts, over this many years.")
    declining_balance: Share | None = Field(None, description="This share of what is left, each year.")
    table: Schedule | None = Field(None, description="These shares in turn. They add up to 100%.")

    @model_validator(mode="after")
    def _has_one_method(self) -> Self:
        if len(self.model_fields_set) != 1:
            raise InputError(
                "depreciation needs one of `straight_line: YEARS`, `declining_balance` or `table`."
            )
        return self


class InvestmentCreditSpec(Spec):
    """A tax credit earned in the first year of running."""

    share: Share = Field(description="Of capex, net of any grant.")
    basis_reduction: Share = Field(
        constant(0), description="The share of the credit that is taken off depreciable capex. Default: 0."
    )


class TaxSpec(Spec):
    """Tax on profit. A stage's `cash` is left out unless it is `taxed`."""

    rate: Fraction = Field(description="On revenue less opex, events and depreciation.")
    depreciation: DepreciationSpec | None = Field(None, description="Default: a straight line over the life.")
    losses: Literal["carried_forward", "pooled", "used_at_once"] = Field(
        "carried_forward",
        description="What shelters losses and credits: the park's own later profit (the default), that of "
        "all the "
        "plan's parks and taxed cash (`pooled`), or the owner's other income (`used_at_once`).",
    )
    production_credit: PriceSpec | None = Field(None, description="A tax credit for each MWh.")
    investment_credit: InvestmentCreditSpec | None = Field(None, description="A tax credit on capex.")

    def read(self, scope: Scope, life_years: Floats) -> Tax:
        credit = self.investment_credit
        return Tax(
            rate=scope.number(self.rate),
            on_books=self._on_books(scope, life_years),
            carry_forward=self.losses != "used_at_once",
            production_credit=self.production_credit.read(scope) if self.production_credit else None,
            investment_credit=scope.number(credit.share) if credit else None,
            basis_reduction=scope.number(credit.basis_reduction) if credit else 0.0,
        )

    def _on_books(self, scope: Scope, life_years: Floats) -> Callable[[Floats], Floats]:
        method = self.depreciation
        if method and method.table:
            shares = schedule(scope, method.table, "the depreciation table")
            return lambda age: tabulated(age, [by_year(share) for share in shares])
        if method and method.declining_balance:
            rate = scope.number(method.declining_balance)
            return lambda age: declining_balance(age, by_year(rate))
        years = scope.number(method.straight_line) if method and method.straight_line else life_years
        return lambda age: straight_line(age, by_year(years))


class CapmSpec(Spec):
    """The cost of equity: the risk-free rate, plus beta times the market's premium over that rate."""

    risk_free: Rate = Field(description="The return on government bonds.")
    beta: Amount = Field(description="Of the equity, at its gearing.")
    market_premium: Rate | None = Field(None, description="What shares earn above `risk_free`.")
    market_return: Rate | None = Field(None, description="What shares earn, in place of `market_premium`.")

    @model_validator(mode="after")
    def _has_one_market(self) -> Self:
        if bool(self.market_premium) == bool(self.market_return):
            raise InputError("`capm` needs one of `market_premium` or `market_return`.", self.beta.place)
        return self

    def read(self, scope: Scope) -> Floats:
        risk_free, market = scope.number(self.risk_free), self.market_premium or self.market_return
        assert market
        premium = scope.number(market) - (risk_free if self.market_return else 0.0)
        rate = np.asarray(capm(risk_free, scope.number(self.beta), premium))
        cause = "with this `beta` the cost of equity is {:.0%}, but must be above -100% and below 100%."
        scope.require(np.abs(rate) < 1, cause, self.beta.place, rate)
        return np.where(np.abs(rate) < 1, rate, 0.0)


class WaccSpec(Spec):
    """The weighted average cost of capital. Interest is net of the farm's tax rate."""

    equity: Annotated[
        Annotated[Rate, Tag("<number>")] | Annotated[CapmSpec, Tag("<mapping>")], NUMBER_OR_MAPPING
    ] = Field(description="The return that shareholders ask: a number, or the keys of `capm`.")
    debt: Rate = Field(description="The interest rate, before tax.")
    debt_share: Share = Field(description="Debt over debt and equity together.")


_TieredRate = Annotated[
    Annotated[Rate, Tag("<number>")] | Annotated[RateTiersSpec, Tag("<mapping>")], NUMBER_OR_MAPPING
]


class DiscountingSpec(Spec):
    """The rate for parks, where it is not simply the plan's `discount_rate`. `cash` keeps the plan's."""

    rate: _TieredRate | None = Field(None, description="A number, or tiers by size. Default: the plan's.")
    wacc: WaccSpec | None = Field(None, description="In place of `rate`.")
    capm: CapmSpec | None = Field(None, description="The cost of equity, in place of `rate`.")
    risk_premium: _TieredRate = Field(constant(0), description="Added to it: a number, or tiers. Default: 0.")
    real: bool = Field(False, description="Whether these rates leave out `inflation`, which is then put in.")

    @model_validator(mode="after")
    def _has_one_base(self) -> Self:
        if self.rate and self.wacc:
            raise InputError("give either `rate` or `wacc`, not both.", self.wacc.debt.place)
        if self.capm and (self.rate or self.wacc):
            cause = "`capm` takes the place of `rate`. For a `wacc`, put its keys under `equity`."
            raise InputError(cause, self.capm.beta.place)
        if self.real and not (self.rate or self.wacc or self.capm):
            raise InputError(
                "the plan's `discount_rate` is nominal. Give the real one here, as `rate` or `wacc`."
            )
        return self

    def read(self, scope: Scope, plan_rate: Formula, inflation: Floats, tax: Tax | None) -> Floats:
        """The nominal rate."""

        def tiered(given: Formula | RateTiersSpec) -> Floats:
            if isinstance(given, Formula):
                return scope.number(given)
            return tier_at(scope.variables["mw"], *given.values(scope))

        def nominal(rate: Floats) -> Floats:
            return np.asarray(nominal_rate(rate, inflation)) if self.real else rate

        premium = tiered(self.risk_premium)
        if capital := self.wacc:
            # Tax relief is on the interest actually paid, so real rates are made nominal first.
            asked = capital.equity
            equity = nominal(asked.read(scope) if isinstance(asked, CapmSpec) else scope.number(asked))
            debt = nominal(scope.number(capital.debt))
            base = wacc(equity, debt, scope.number(capital.debt_share), tax.rate if tax else 0.0)
        else:
            base = nominal(self.capm.read(scope) if self.capm else tiered(self.rate or plan_rate))
        rate = np.asarray(base + premium * (1 + inflation * self.real))
        given = self.risk_premium if isinstance(self.risk_premium, Formula) else self.risk_premium.above
        scope.require(
            rate > -1,
            "with this premium the discount rate is {:.0%}, which is impossible.",
            given.place,
            rate,
        )
        return np.where(rate > -1, rate, 0.0)
