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
    """The distribution of each strategy's NPV, as `risk_profiles` returns it.

    Attributes
    ----------
    strategies : tuple of Profile
        The strategies, as in the comparison.
    profiles : pandas.DataFrame
        The `model`, the `strategy`, an `npv` in the model's currency, its `probability`, and the
        `cumulative` probability of that NPV or less.
    comparison : Comparison
        The comparison that the profiles come from.
    warnings : tuple of str
        The text of each warning that was met on the way.

    Examples
    --------
    >>> import realoptions as ro
    >>> rows = ro.risk_profiles(ro.compare("wildcatter", strategies=["optimal"])).profiles
    >>> rows["cumulative"].round(2).tolist()
    [0.2, 0.61, 0.82, 1.0]
    """

    strategies: tuple[Profile, ...]
    profiles: "pd.DataFrame"
    comparison: Comparison = field(repr=False)
    warnings: tuple[str, ...] = ()


def risk_profiles(comparison: Comparison) -> RiskProfiles:
    """List every NPV that each strategy can end in, and how likely it is.

    Parameters
    ----------
    comparison : Comparison
        What `compare` returns.

    Returns
    -------
    RiskProfiles
        Its `profiles` has a row for each strategy and NPV. `plot` draws the cumulative curves.

    Examples
    --------
    >>> import realoptions as ro
    >>> rows = ro.risk_profiles(ro.compare("wildcatter", strategies=["optimal"])).profiles
    >>> rows["npv"].tolist(), rows["probability"].round(2).tolist()
    ([-80.0, -10.0, 40.0, 190.0], [0.2, 0.41, 0.21, 0.18])
    """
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
