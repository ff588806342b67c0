"""A variable that moves between stages: one binomial step, up or down by a factor of exp(step).

The step is the standard deviation of the variable's log at its end. With volatility σ and t years, that is
σ√t for a geometric process, and σ√((1 - exp(-2κt)) / 2κ) for one that reverts at the rate κ.
Steps of equal size recombine, so n of them reach n + 1 states and not 2**n.
"""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from realoptions.errors import InputError
from realoptions.language.chance import Chance, Outcome
from realoptions.language.document import Text
from realoptions.language.formula import POSITIVE, SHARE, Bounds, Formula, parse_formula
from realoptions.language.schema import NotNegative, Positive, Rate, Spec, constant, number, variable_name

VOLATILITY = Bounds("above 0 and at most 300%", 1e-9, 3, usual=0.2, share=True)
_STEP = {
    "geometric": "process.volatility * sqrt(process.years)",
    "mean_reverting": "process.volatility * sqrt("
    "(1 - exp(-2 * process.reversion * process.years)) / (2 * process.reversion)"
    " if process.reversion * process.years > 1e-8 else process.years)",
}
_GROWTH = "((1 + process.drift) / (1 + process.payout)) ** process.years"
_UP = {
    # The expected value grows by exactly the drift (Cox, Ross and Rubinstein).
    "geometric": f"({_GROWTH} - exp(-process.step)) / (exp(process.step) - exp(-process.step))",
    # The expected log closes its gap to the mean at the rate of reversion, as far as one step allows.
    "mean_reverting": "min(1, max(0, 0.5 + log(process.mean / process.level)"
    " * (1 - exp(-process.reversion * process.years)) / (2 * process.step)))",
}


class ProcessSpec(Spec):
    """A step in the variable that the chance is named after."""

    process: Literal["geometric", "mean_reverting"] = Field(
        description="Geometric Brownian, or mean-reverting."
    )
    volatility: Annotated[Formula, number(VOLATILITY)] = Field(description="Of the variable's log, a year.")
    years: Positive = Field(constant(1), description="The length of the step. Default: 1.")
    drift: Rate | None = Field(None, description="Geometric: expected growth a year. Default: 0.")
    risk_free: Rate | None = Field(
        None, description="Geometric, in place of `drift`: gives risk-neutral probabilities at this rate."
    )
    payout: Rate | None = Field(None, description="With `risk_free`: the yield that is forgone by waiting.")
    mean: Positive | None = Field(None, description="Mean-reverting: the level it is pulled towards.")
    reversion: NotNegative | None = Field(None, description="Mean-reverting: the rate of that pull, a year.")

    @model_validator(mode="after")
    def _keys_go_together(self) -> Self:
        given = self.model_fields_set - {"process", "volatility", "years"}
        if self.process == "mean_reverting" and given != {"mean", "reversion"}:
            raise InputError("a mean_reverting process takes `mean` and `reversion`, and no other rate.")
        if self.process == "geometric" and given not in (
            set(),
            {"drift"},
            {"risk_free"},
            {"risk_free", "payout"},
        ):
            raise InputError("a geometric process takes either `drift`, or `risk_free` and perhaps `payout`.")
        return self

    def chance(self, name: Text) -> Chance:
        variable = variable_name(name)

        def formula(text: str, bounds: Bounds = POSITIVE) -> Formula:
            return parse_formula(text, name.place, variable, bounds)

        inputs = {
            "level": formula(variable),
            "volatility": self.volatility,
            "years": self.years,
            "drift": self.drift or self.risk_free or constant(0),
            "payout": self.payout or constant(0),
        }
        if self.mean and self.reversion:
            inputs |= {"mean": self.mean, "reversion": self.reversion}
        inputs["step"] = formula(_STEP[self.process])
        up = replace(formula(_UP[self.process], SHARE), advice=_advise)
        return Chance(
            name.place,
            [
                Outcome("up", up, {variable: formula("process.level * exp(process.step)")}),
                Outcome("down", None, {variable: formula("process.level / exp(process.step)")}),
            ],
            {f"process.{key}": value for key, value in inputs.items()},
        )


def is_process(chance: Chance) -> bool:
    return "process.step" in chance.inputs


def is_mean_reverting(chance: Chance) -> bool:
    return "process.reversion" in chance.inputs


def _advise(inputs: Mapping[str, float]) -> str:
    growth = abs(math.log((1 + inputs["process.drift"]) / (1 + inputs["process.payout"])))
    years = inputs["process.years"]
    volatility = inputs["process.step"] / math.sqrt(years)
    return (
        "the drift outruns the up and down moves, which gives a probability outside 0..1. "
        f"Use a volatility above {growth * math.sqrt(years):.2%}, "
        f"or steps shorter than {(volatility / growth) ** 2:.3g} years."
    )
