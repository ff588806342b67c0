"""A policy's value over all blocks, with its standard error from independent batches of scenarios."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from realoptions.arrays import Floats
from realoptions.model.moving.blocks import Block
from realoptions.model.moving.decisions import Policy
from realoptions.model.sampling import MOST_SCENARIOS, standard_error

_SURE = 2  # standard errors, by which one option must lead another
_TIE = 1e-9  # as a share of the values compared


@dataclass(frozen=True, eq=False)
class BatchMeans:
    """Each array holds one mean for each batch."""

    whole: Floats  # of no use where there are `options`
    options: Mapping[str, Floats]
    open_options: Sequence[str]  # those that the strategy allows

    @classmethod
    def of(cls, block: Block, policy: Policy) -> "BatchMeans":
        def means(sums: Floats) -> Floats:
            by_batch: Floats = (
                sums[block.valued].reshape(len(block.outlook.moves.shocks.batches) - 1, -1).mean(axis=1)
            )
            return by_batch

        return cls(
            means(policy.value), {name: means(x) for name, x in policy.options.items()}, policy.open_options
        )

    @classmethod
    def joined(cls, blocks: Iterable["BatchMeans"]) -> "BatchMeans":
        parts = list(blocks)
        options = {name: np.concatenate([x.options[name] for x in parts]) for name in parts[0].options}
        return cls(np.concatenate([x.whole for x in parts]), options, parts[0].open_options)

    @cached_property
    def ranked(self) -> list[str]:
        """The open first options, best first. Nothing has moved by then, so the means can decide."""
        worth = {name: float(self.options[name].mean()) for name in self.open_options}
        highest = max(worth.values(), default=0.0)
        return sorted(worth, key=lambda name: max(highest - worth[name], _TIE * abs(highest)))

    @property
    def best(self) -> tuple[str, ...]:
        """The first option to take, and any that earn the same in every batch."""
        return tuple(x for x in self.ranked if np.allclose(self.options[x], self.taken, rtol=_TIE, atol=0))

    @property
    def taken(self) -> Floats:
        return self.options[self.ranked[0]] if self.options else self.whole

    @property
    def runner_up(self) -> str | None:
        return next((name for name in self.ranked if name not in self.best), None)


def is_too_close(lead: Floats) -> bool:
    return bool(abs(lead.mean()) < _SURE * standard_error(lead))


def scenarios_to_settle(lead: Floats, scenarios: int) -> int | None:
    """Enough that a lead of this size stands half as far out again as it must. None if that is too many."""
    needed = scenarios * (1.5 * _SURE * standard_error(lead) / max(abs(float(lead.mean())), 1e-100)) ** 2
    if needed > MOST_SCENARIOS:
        return None
    step = 10 ** int(math.log10(needed))
    return int(math.ceil(needed / step) * step)
