"""Sampled scenarios of moving prices, and the regression that says what can be expected in each."""
