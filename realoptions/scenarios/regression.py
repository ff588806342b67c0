"""Least squares across scenarios: what a sum can be expected to be, given what is known.

Only the first scenarios are fitted. The rest meet the result as a rule made without them, so what it earns
there is what a real policy earns.

    sum = basis · a + controls · b + the rest

The basis is known in the year of the decision, so `basis · a` is the expected sum. The controls are later
surprises whose mean is exactly zero. Taking `controls · b` off a sum leaves its mean alone, and removes
most of its noise.
"""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from realoptions.arrays import Floats

Terms = NDArray[np.float32]
"""Of shape (terms, scenarios), or (scenarios,) for one. Seven digits are plenty, and halve the work."""

_FAINTEST = 1e-9  # as a share of the strongest: a blend of terms that varies less than this is ignored


def stacked(terms: Iterable[Terms | Floats], scenarios: int) -> Terms:
    return np.array(list(terms), np.float32).reshape(-1, scenarios)


@dataclass(frozen=True, eq=False)
class Regression:
    basis: Terms
    controls: Terms
    weight: Floats  # one for each scenario that is fitted

    def split(self, sums: Floats) -> tuple[Floats, Terms]:
        """For sums of shape (rows, scenarios): their expected values, and the noise that can be taken off."""
        first, of_basis, of_controls = self._fit(sums)
        return first + of_basis @ self.basis, of_controls @ self.controls

    def expected(self, sums: Floats) -> Floats:
        first, of_basis, _ = self._fit(sums)
        expected: Floats = first + of_basis @ self.basis
        return expected

    def with_terms(self, basis: Terms) -> "Regression":
        return replace(self, basis=np.concatenate([self.basis, basis]))

    def _fit(self, sums: Floats) -> tuple[Floats, Terms, Terms]:
        """Measuring from the first scenario leaves a sum that never varies exactly as it is."""
        first, (weighted, inverse) = sums[:, :1], self._normal_equations
        moments = ((sums[:, : len(self.weight)] - first) * np.sqrt(self.weight)) @ weighted.T
        coefficients = (moments @ inverse).astype(np.float32)
        return first, coefficients[:, : len(self.basis)], coefficients[:, len(self.basis) :]

    @cached_property
    def _normal_equations(self) -> tuple[Floats, Floats]:
        """The weighted terms in the fitted scenarios, and the inverse of their products with each other."""
        fitted = len(self.weight)
        terms = np.concatenate([self.basis[:, :fitted], self.controls[:, :fitted]]) * np.sqrt(self.weight)
        products = terms @ terms.T
        size = np.sqrt(products.diagonal())
        scale = np.outer(*[np.divide(1, size, out=np.zeros_like(size), where=size > 0)] * 2)
        return terms, np.linalg.pinv(products * scale, _FAINTEST, hermitian=True) * scale
