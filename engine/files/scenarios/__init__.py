"""Scenarios and lessons, as TOML."""
