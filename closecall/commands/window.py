"""`closecall [FILE]`: the window."""

import argparse
import os
import sys

from closecall.commands.common import add_file_arguments, load_file
from engine.words import say


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_file_arguments(parser, default="demo")


def run(args: argparse.Namespace) -> int:
    loaded = load_file(args)
    displays = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    if sys.platform not in ("win32", "darwin") and not any(map(os.environ.get, displays)):
        print(say("cli.no_display"), file=sys.stderr)  # Qt would abort instead
        return 1

    from gui.app import run_window

    return run_window(loaded, args.lang)
