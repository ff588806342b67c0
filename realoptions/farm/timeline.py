"""A park's years, from its first payment to its last. It is finished at age 0 and runs from age 1."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from realoptions.arrays import Floats, Number
from realoptions.farm.cashflow import Stream, Varying, by_year

Indexation = Literal["none", "at_build", "yearly"]


@dataclass(frozen=True, eq=False)
class Timeline:
    age: Floats  # (years,); negative while a park that takes several years is being built
    life: Floats  # (..., 1); cut short if the owner leaves, and negative if that is before it is finished
    prices: Floats  # (..., years); 1 in the base year
    indexation: Mapping[str, Indexation]

    @cached_property
    def running(self) -> Floats:
        """The share of each year in which the park runs."""
        return np.clip(self.life - self.age + 1, 0, 1) * (self.age > 0)

    @cached_property
    def last_age(self) -> Floats:
        return np.ceil(self.life)

    def first(self, years: Number | None) -> Floats:
        """The share of each year that falls in the first `years` of running. None is the whole life."""
        if years is None:
            return self.running
        return np.minimum(self.running, np.clip(by_year(years) - self.age + 1, 0, 1))

    def index(self, part: str) -> Floats:
        """What inflation multiplies base-year prices by, for one part of the cash flow."""
        rules = {"none": np.ones(1), "at_build": self.prices[..., :1], "yearly": self.prices}
        return rules[self.indexation.get(part, "none")]

    def spread(self, figure: Varying, profile: Floats) -> tuple[Number, Floats]:
        """`figure` times `profile`, as the amount and the profile of a line."""
        if isinstance(figure, Stream):
            return figure.amount, figure.profile[..., : len(self.age)] * profile
        return figure, profile

    def starting(self, age: float, values: Floats) -> Floats:
        """Yearly `values` laid out from `age` on, with zeros in the other years."""
        position = (self.age - age).astype(np.intp)
        given = (position >= 0) & (position < values.shape[-1])
        return np.where(given, values.take(position, axis=-1, mode="clip"), 0.0)
