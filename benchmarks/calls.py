"""The Bermudan call on the best of several assets, the usual test of regression methods, as a plan."""

from collections.abc import Sequence


def max_call(
    starts: Sequence[float], dividends: Sequence[float] = (), sigmas: Sequence[float] = (), rho: float = 0
) -> dict:
    """Nine dates in three years, at 5%, with a strike of 100. One year of the plan stands for four months."""
    names = [f"asset_{number}" for number in range(len(starts))]
    terms = zip(names, starts, dividends or [0.1] * len(names), sigmas or [0.2] * len(names), strict=True)
    forecasts = {
        name: {
            "expected": f"{start} * exp((0.05 - {paid}) / 3 * (year - 2030))",
            "volatility": sigma / 3**0.5,
        }
        for name, start, paid, sigma in terms
    }
    options = {"take": {"cash": {"year": f"max({', '.join(names)}) - 100"}, "final": True}, "wait": {}}
    return {
        "format": 1,
        "base_year": 2030,
        "discount_rate": "exp(5% / 3) - 1",
        "forecasts": forecasts,
        "correlations": [[*names, rho]] if rho else [],
        "stages": [{"name": "exercise", "year": 2031, "repeat": {"until": 2039}, "options": options}],
    }
