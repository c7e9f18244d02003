"""The panels of the first screen."""
