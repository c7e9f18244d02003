"""`closecall [FILE]`: the window."""

import argparse
import gc
import os
import sys
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

from closecall import __version__
from closecall.commands.common import FAILED, add_file_arguments, load_file
from engine.files.faults import BadValue, Fault, FileError, refusal
from engine.files.loading import load
from engine.files.orders.baskets import SIZE_QUESTIONS
from engine.files.run_settings import OPTIONS
from engine.files.story_library import is_story
from engine.words import say

if TYPE_CHECKING:
    from gui.shell.window import Window


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_file_arguments(parser, default="demo")


def run(args: argparse.Namespace) -> int:
    try:
        then = _story_shower(args) if is_story(args.file) else None
        loaded = load("demo") if then else load_file(args)
    except FileError as error:
        if _asks_for_a_column(error) and _has_display():
            then = _previewer(Path(args.file))
            loaded = load("demo")
        else:
            _show_if_unseen(error)
            raise
    if not _has_display():
        print(say("cli.no_display"), file=sys.stderr)  # Qt would abort instead
        return FAILED

    gc.disable()  # starting makes no garbage, and the window then collects on a timer of its own
    from gui.app import run_window

    return run_window(loaded, args.lang, __version__, then)


def _asks_for_a_column(error: FileError) -> bool:
    return any(fault.cause.key in SIZE_QUESTIONS for fault in error.faults)


def _previewer(path: Path) -> Callable[["Window"], None]:
    """Returns what shows the file's preview, where the question can be answered."""

    def preview(window: "Window") -> None:
        assert window.services.open_file
        window.services.open_file(path)

    return preview


def _show_if_unseen(error: FileError) -> None:
    if not _has_console():
        from gui.app import application
        from gui.features.open.refusal import show_refusal

        application()
        show_refusal(error)


def _story_shower(args: argparse.Namespace) -> Callable[["Window"], None]:
    """Reads the story, and returns what shows it in the window. Raises FileError."""
    from engine.files.stories.opening import load_story
    from engine.teaching.stories.own_stock import OwnStock, checked_price, read_stock_name, story_with_stock

    for option in OPTIONS:
        if option not in ("symbol", "prev_close") and getattr(args, option) is not None:
            raise refusal("", "story.fault.option", option="--" + option.replace("_", "-"))
    try:
        symbol = read_stock_name(args.symbol) if args.symbol else None
        price = checked_price(args.prev_close) if args.prev_close else None
    except BadValue as error:
        raise FileError(args.file, [Fault(error.cause)]) from None
    story = story_with_stock(load_story(args.file), OwnStock(symbol, price))

    def show(window: "Window") -> None:
        assert window.services.stories
        window.services.stories.show(story, Path(args.file))

    return show


def _has_console() -> bool:
    return sys.__stderr__ is not None and Path(sys.argv[0]).name != "closecall-window"


def _has_display() -> bool:
    if sys.platform in ("win32", "darwin"):
        return True
    return any(os.environ.get(name) for name in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"))
