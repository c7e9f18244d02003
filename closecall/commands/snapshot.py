"""`closecall snapshot`: a picture of the window, with no display."""

import argparse
import re
import sys
from pathlib import Path

from closecall.commands.common import BAD_INPUT, add_file_arguments, checked, load_file
from closecall.commands.output import protect_inputs
from engine.files.tables.cells import read_time
from engine.words import say

_SIZES = range(200, 8_001)


def _size(text: str) -> tuple[int, int]:
    if size := re.fullmatch(r"(\d{1,5})[x×](\d{1,5})", text.lower()):
        width, height = map(int, size.groups())
        if width in _SIZES and height in _SIZES:
            return width, height
    raise argparse.ArgumentTypeError(say("cli.error.size", value=text, least=_SIZES[0], most=_SIZES[-1]))


def _seconds(text: str) -> float:
    """Reads a number of seconds, with a decimal point or a decimal comma."""
    if re.fullmatch(r"\d{1,6}([.,]\d*)?|[.,]\d+", text.strip()):
        return float(text.replace(",", "."))
    raise argparse.ArgumentTypeError(say("cli.error.staging", value=text))


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_file_arguments(parser)
    parser.add_argument("--at", type=checked(read_time), metavar="15:57:00", help=say("cli.option.at"))
    parser.add_argument("--staging", type=_seconds, metavar="SECONDS", help=say("cli.option.staging"))
    parser.add_argument("--out", type=Path, required=True, metavar="shot.png", help=say("cli.option.out_picture"))
    parser.add_argument("--size", type=_size, default=(1600, 900), metavar="1600x900", help=say("cli.option.size"))
    parser.add_argument(
        "--layout", choices=("watch", "teach", "trade", "present", "basket"), help=say("cli.option.layout")
    )
    parser.add_argument("--view", choices=("trainer", "trader"), default="trainer", help=say("cli.option.view"))
    parser.add_argument("--theme", choices=("dark", "light"), default="dark", help=say("cli.option.theme"))


def run(args: argparse.Namespace) -> int:
    loaded = load_file(args)
    protect_inputs(args.out, [loaded.path])
    at = args.at
    if args.staging is not None:
        call_at = loaded.scenario.rulebook.call_at
        at = call_at if at is None else at
        if at < call_at:
            print(say("cli.error.staging_too_early", at=at, call=call_at), file=sys.stderr)
            return BAD_INPUT

    from gui.app import pose
    from gui.widgets.saving import save_picture

    trainer = args.view == "trainer"
    window = pose(loaded, at, args.size, args.layout, trainer=trainer, theme=args.theme, staging=args.staging)
    try:
        save_picture(window, args.out, args.size)
    finally:
        window.close()
    print(say("cli.saved", file=str(args.out)))
    return 0
