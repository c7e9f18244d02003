"""A Windows program with no console has no standard streams, and code that writes to one would fail."""

import io
import os
import sys
from pathlib import Path


def supply_streams() -> None:
    """Replaces each missing standard stream with the null device."""
    for name, mode in (("stdin", "r"), ("stdout", "w"), ("stderr", "w")):
        if getattr(sys, name) is None:
            nowhere = Path(os.devnull).open(mode, encoding="utf-8", errors="replace")  # noqa: SIM115
            setattr(sys, name, nowhere)


def prepare_streams() -> None:
    """Also makes piped output UTF-8, since Windows would lose French letters. Call it only in our own processes."""
    supply_streams()
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding=stream.encoding if stream.isatty() else "utf-8", errors="replace")
