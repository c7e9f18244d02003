"""`closecall [FILE]`: the window."""

import argparse
import gc
import os
import sys
from pathlib import Path

from closecall import __version__
from closecall.commands.common import add_file_arguments, load_file
from engine.files.faults import FileError
from engine.words import say


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_file_arguments(parser, default="demo")


def run(args: argparse.Namespace) -> int:
    try:
        loaded = load_file(args)
    except FileError as error:
        if sys.__stderr__ is None or Path(sys.argv[0]).name == "closecall-window":  # no console to tell it in
            from gui.app import application
            from gui.features.open.refusal import show_refusal

            application()
            show_refusal(error)
        raise
    displays = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    if sys.platform not in ("win32", "darwin") and not any(map(os.environ.get, displays)):
        print(say("cli.no_display"), file=sys.stderr)  # Qt would abort instead
        return 1

    gc.disable()  # starting makes no garbage, and the window then collects on a timer of its own
    from gui.app import run_window

    return run_window(loaded, args.lang, __version__)
