"""`closecall template`: an order file to start from."""

import argparse
import os
from pathlib import Path

from engine.files.faults import refusal
from engine.files.orders.template import write_template
from engine.words import say


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--out", type=Path, default=Path("orders.xlsx"), metavar="orders.xlsx", help=say("cli.option.out_table")
    )


def run(args: argparse.Namespace) -> int:
    # Never overwrite a file: an earlier template may hold the user's own orders by now.
    if os.path.exists(args.out):  # noqa: PTH110 (Path.exists raises on a name that is too long)
        raise refusal(str(args.out), "file.exists")
    write_template(args.out)
    print(say("cli.saved", file=str(args.out)))
    return 0
