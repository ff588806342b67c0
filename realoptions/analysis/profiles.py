"""Risk profiles: every NPV that each strategy can end in, and how likely it is."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np

from realoptions.analysis.compare import Comparison, Profile
from realoptions.display import Result

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False)
class RiskProfiles(Result):
    strategies: tuple[Profile, ...]
    profiles: "pd.DataFrame"  # model, strategy, npv, probability, and cumulative: the chance of that or less
    comparison: Comparison = field(repr=False)
    warnings: tuple[str, ...] = ()


def risk_profiles(comparison: Comparison) -> RiskProfiles:
    import pandas as pd

    frames = [
        pd.DataFrame(
            {
                "model": x.model,
                "strategy": x.name,
                "npv": x.distribution.values,
                "probability": x.distribution.probabilities,
                "cumulative": np.minimum(np.cumsum(x.distribution.probabilities), 1),
            }
        )
        for x in comparison.strategies
    ]
    return RiskProfiles(
        comparison.strategies, pd.concat(frames, ignore_index=True), comparison, comparison.warnings
    )
