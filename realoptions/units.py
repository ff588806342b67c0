"""Units that several packages share."""

HOURS_PER_YEAR = 8760
"""365 days. Yields, capacity factors and simulated years all leave out 29 February."""
