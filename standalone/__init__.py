"""Builds the application that needs no Python: `python3 start.py build`. It is no part of the installed product."""

from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
HERE = ROOT / "standalone"
NAME = "Close Call"
