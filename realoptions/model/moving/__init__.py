"""Plans whose forecasts move, which are valued on sampled scenarios."""
