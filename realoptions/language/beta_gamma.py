"""Beta and gamma distributions, in standard deviations from their means.

A spread of zero would make their shapes infinite. The shapes are therefore capped where the distribution
is a normal for every purpose, and the caller scales the result by the true standard deviation.

Their Gaussian quadrature is exact. On a half line, the recurrence of the orthogonal polynomials follows
from one sequence z, with z[0] = 0: the diagonal is z[2n] + z[2n + 1], and beside it is √(z[2n - 1] z[2n]).
"""

from dataclasses import dataclass

import numpy as np

from realoptions.arrays import Floats, Number

_LARGEST_SHAPE = 1e9


@dataclass(frozen=True, eq=False)
class Gamma:
    shape: Floats

    @classmethod
    def with_moments(cls, mean: Floats, sd: Floats) -> "Gamma":
        return cls(1 / np.maximum((sd / mean) ** 2, 1 / _LARGEST_SHAPE))

    def score(self, share: Number) -> Floats:
        from scipy.special import gammaincinv

        return np.asarray((gammaincinv(self.shape, share) - self.shape) / np.sqrt(self.shape), np.float64)

    def quadrature(self, points: int) -> tuple[Floats, Floats]:
        """Scores and their probabilities, of shape (cases, points), from a shape of (cases, 1)."""
        index = np.arange(1, 2 * points)
        return _from_sequence(np.where(index % 2, self.shape, 0) + index // 2)


@dataclass(frozen=True, eq=False)
class Beta:
    alpha: Floats
    beta: Floats

    @classmethod
    def with_moments(cls, mean: Floats, sd: Floats, low: Floats, high: Floats) -> "Beta":
        certain = sd == 0
        width = np.where(certain, 1, high - low)
        along = np.where(certain, 0.5, (mean - low) / width)
        most = along * (1 - along)  # the variance if all the probability were at the two ends
        total = most / np.maximum((sd / width) ** 2, most / _LARGEST_SHAPE) - 1
        return cls(along * total, (1 - along) * total)

    @property
    def mean(self) -> Floats:
        """On the range 0 to 1."""
        return self.alpha / (self.alpha + self.beta)

    @property
    def sd(self) -> Floats:
        return np.sqrt(self.mean * (1 - self.mean) / (self.alpha + self.beta + 1))

    def score(self, share: Number) -> Floats:
        from scipy.special import betaincinv

        return np.asarray((betaincinv(self.alpha, self.beta, share) - self.mean) / self.sd, np.float64)

    def quadrature(self, points: int) -> tuple[Floats, Floats]:
        """Scores and their probabilities, of shape (cases, points), from shapes of (cases, 1)."""
        index = np.arange(1, 2 * points)
        canonical = (np.where(index % 2, self.alpha, 0) + index // 2) / (self.alpha + self.beta + index - 1)
        return _from_sequence(np.hstack([canonical[:, :1], (1 - canonical[:, :-1]) * canonical[:, 1:]]))


def _from_sequence(sequence: Floats) -> tuple[Floats, Floats]:
    """From z[1:], with a row for each case."""
    z = np.pad(sequence, ((0, 0), (1, 0)))
    diagonal, beside = z[:, 0::2] + z[:, 1::2], np.sqrt(z[:, 1:-1:2] * z[:, 2::2])
    mean, sd = diagonal[:, :1], beside[:, :1]
    steps = np.arange(diagonal.shape[1])
    matrix = np.zeros((len(z), len(steps), len(steps)))
    matrix[:, steps, steps] = (diagonal - mean) / sd
    matrix[:, steps[1:], steps[:-1]] = beside / sd
    scores, vectors = np.linalg.eigh(matrix)
    return scores, np.minimum(vectors[:, 0] ** 2, 1)
