"""`closecall [FILE]`: the window."""

import argparse
import gc
import os
import sys
from pathlib import Path

from closecall import __version__
from closecall.commands.common import FAILED, add_file_arguments, load_file
from engine.files.faults import FileError
from engine.words import say


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_file_arguments(parser, default="demo")


def run(args: argparse.Namespace) -> int:
    try:
        loaded = load_file(args)
    except FileError as error:
        if not _has_console():
            from gui.app import application
            from gui.features.open.refusal import show_refusal

            application()
            show_refusal(error)
        raise
    if not _has_display():
        print(say("cli.no_display"), file=sys.stderr)  # Qt would abort instead
        return FAILED

    gc.disable()  # starting makes no garbage, and the window then collects on a timer of its own
    from gui.app import run_window

    return run_window(loaded, args.lang, __version__)


def _has_console() -> bool:
    return sys.__stderr__ is not None and Path(sys.argv[0]).name != "closecall-window"


def _has_display() -> bool:
    if sys.platform in ("win32", "darwin"):
        return True
    return any(os.environ.get(name) for name in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"))
