"""`closecall run`: the day with no window and no Qt."""

import argparse
import gc
import json
import sys
from typing import TextIO

from closecall.commands.account import account
from closecall.commands.common import add_file_arguments, checked, load_file
from closecall.commands.output import add_out_argument, output
from engine.files.event_json import book_fields, json_lines
from engine.files.orders.rejections import rejected_in
from engine.files.tables.cells import read_time
from engine.words import say


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_file_arguments(parser)
    parser.add_argument("--json", action="store_true", help=say("cli.option.json_events"))
    parser.add_argument("--until", type=checked(read_time), metavar="TIME", help=say("cli.option.until"))
    add_out_argument(parser)


def run(args: argparse.Namespace) -> int:
    gc.disable()  # a day makes many objects and almost no garbage, so collecting would waste time
    try:
        with output(args.out, args.file) as out:
            _run_day(args, out)
        return 0
    finally:
        gc.freeze()
        gc.enable()


def _run_day(args: argparse.Namespace, out: TextIO) -> None:
    loaded = load_file(args)
    day = loaded.start_run(rewindable=False)
    _never_free(day)
    if args.until is None:
        day.finish()
    else:
        day.seek(args.until)
    if loaded.order_file:
        for warning in rejected_in(day):
            print(warning.text(args.file), file=sys.stderr)
    if not args.json:
        print("\n".join(account(day)), file=out)
        return
    out.writelines(json_lines(day.events(), day.guests))
    if args.until is not None:
        for symbol in day.symbols:
            print(json.dumps(book_fields(day.exchange(symbol))), file=out)


def _never_free(day: object) -> None:
    """Keeps the day from being freed, which would slow the exit.

    A reference cycle holds it, and `gc.freeze` then hides the cycle from the collector.
    """
    cycle = [day]
    cycle.append(cycle)
