"""The kinds of model, and what they all offer to the analyses."""
