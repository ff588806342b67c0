"""A forecast's volatility and reversion, fitted to a price history."""
