"""Bundled scenarios, lessons, translations and icons."""

from pathlib import Path
from typing import Any

try:
    from tomli import loads  # the standard library's reader, compiled: a start reads some forty files
except ImportError:  # start.py speaks before anything is installed
    from tomllib import loads  # type: ignore[assignment, unused-ignore]


def resource(*parts: str) -> Path:
    """The one way to a bundled file or folder."""
    return Path(__file__).parent.joinpath(*parts)


def read_toml(bundled: Path) -> dict[str, Any]:
    return loads(bundled.read_text("utf-8"))
