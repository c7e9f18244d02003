"""`closecall rehearse`: strategies over the same seeds."""

import argparse
import json
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import asdict

from closecall.commands.common import BAD_INPUT, FAILED, INTERRUPTED, add_file_arguments, load_file
from closecall.commands.output import add_out_argument, output
from closecall.rehearsal import make_plan, result_of
from engine.model.commands import SIDES
from engine.model.times import MILLISECOND
from engine.strategies.account import account, failure_lines, notes
from engine.strategies.batch import run_batch
from engine.strategies.comparison import compare
from engine.strategies.driver import DEFAULT_LATENCY
from engine.strategies.strategy import BUNDLED
from engine.strategies.trials import DEFAULT_RUNS, DEFAULT_TIMEOUT_SECONDS
from engine.tasks.score import MEASURES
from engine.tasks.values import RehearsalError
from engine.words import say


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_file_arguments(parser)
    add = parser.add_argument
    strategy_help = say("rehearsal.option.strategy", bundled=", ".join(BUNDLED))
    add("--strategy", action="append", required=True, metavar="S", help=strategy_help)
    add("--runs", type=_whole, default=DEFAULT_RUNS, metavar="N", help=say("rehearsal.option.runs", runs=DEFAULT_RUNS))
    add("--jobs", type=_whole, metavar="J", help=say("rehearsal.option.jobs"))
    add("--json", action="store_true", help=say("rehearsal.option.json"))
    latency = DEFAULT_LATENCY // MILLISECOND
    add("--latency", type=_number, default=latency, metavar="MS", help=say("rehearsal.option.latency", ms=latency))
    timeout_help = say("rehearsal.option.timeout", seconds=round(DEFAULT_TIMEOUT_SECONDS))
    add("--timeout", type=_number, default=DEFAULT_TIMEOUT_SECONDS, metavar="SECONDS", help=timeout_help)
    add("--against", choices=MEASURES, help=say("rehearsal.option.against"))
    add("--side", choices=SIDES, help=say("rehearsal.option.side"))
    add("--qty", type=_whole, metavar="N", help=say("rehearsal.option.qty"))
    add_out_argument(parser)


def run(args: argparse.Namespace) -> int:
    scenario = load_file(args).scenario
    try:
        plan = make_plan(scenario, args.strategy, args.runs, args.latency, args.timeout, args.side, args.qty)
        with output(args.out, args.file, *args.strategy) as out:
            with _interruptible() as interrupted, _counter() as progress:
                batch = run_batch(plan, args.jobs, executor=None, progress=progress, cancelled=interrupted.is_set)
            if args.json:
                for outcome in batch.outcomes:
                    print(json.dumps(asdict(result_of(outcome)), default=str), file=out)
            else:
                print(account(batch, compare(batch, args.against), with_failures=False), file=out)
    except RehearsalError as error:
        print(error, file=sys.stderr)
        return BAD_INPUT
    remarks = list(failure_lines(batch))
    if args.json:  # the account in words holds the notes already
        remarks = [*notes(batch), *remarks]
    for line in remarks:
        print(line, file=sys.stderr)
    if batch.cancelled:
        return INTERRUPTED
    some_finished = len(batch.failures) < len(batch.outcomes)
    return 0 if some_finished else FAILED


def _whole(text: str) -> int:
    try:
        return int(text)
    except ValueError:
        raise argparse.ArgumentTypeError(say("rehearsal.option.not_whole", value=text)) from None


def _number(text: str) -> float:
    try:
        return float(text.replace(",", "."))
    except ValueError:
        raise argparse.ArgumentTypeError(say("rehearsal.option.not_number", value=text)) from None


@contextmanager
def _interruptible() -> Iterator[threading.Event]:
    """Yields an event that Ctrl+C sets, so that the batch can stop and keep its finished runs."""
    interrupted = threading.Event()
    if threading.current_thread() is not threading.main_thread():
        yield interrupted
        return
    before = signal.signal(signal.SIGINT, lambda *_: interrupted.set())
    try:
        yield interrupted
    finally:
        signal.signal(signal.SIGINT, before)


@contextmanager
def _counter() -> Iterator[Callable[[int, int], None] | None]:
    """Yields a function that shows progress on one line, or None if stderr is not a terminal."""
    shown = ""

    def show(done: int, total: int) -> None:
        nonlocal shown
        shown = say("rehearsal.counter", done=done, total=total)
        print(f"\r{shown}", end="", file=sys.stderr, flush=True)

    try:
        yield show if sys.stderr.isatty() else None
    finally:
        if shown:
            blanks = " " * (len(shown) + len("^C"))  # the terminal may have echoed ^C too
            print(f"\r{blanks}\r", end="", file=sys.stderr, flush=True)
