"""Bundled scenarios, lessons, translations and icons."""

from pathlib import Path


def resource(*parts: str) -> Path:
    """The one way to a bundled file or folder."""
    return Path(__file__).parent.joinpath(*parts)
