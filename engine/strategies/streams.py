"""A Windows program with no console has no standard streams, and code that writes to one would fail."""

import io
import os
import sys
from pathlib import Path


def supply_streams() -> None:
    """Any that is missing reads nothing, and takes all that is written."""
    for name, mode in (("stdin", "r"), ("stdout", "w"), ("stderr", "w")):
        if getattr(sys, name) is None:
            nowhere = Path(os.devnull).open(mode, encoding="utf-8", errors="replace")  # noqa: SIM115
            setattr(sys, name, nowhere)


def prepare_streams() -> None:
    """For a process of our own. A Windows pipe would lose French letters."""
    supply_streams()
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding=stream.encoding if stream.isatty() else "utf-8", errors="replace")
