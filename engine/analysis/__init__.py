"""Previews, explanations and comparisons, all found by re-running the exchange's own rules."""
