"""`closecall rehearse`: strategies over the same seeds."""

import argparse
import json
import signal
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import asdict

from closecall.commands.common import BAD_INPUT, FAILED, INTERRUPTED, add_file_arguments, load_file
from closecall.commands.output import add_out_argument, draft_of, output
from closecall.rehearsal import make_plan
from engine.model.commands import SIDES
from engine.model.phrases import phrase
from engine.model.times import MILLISECOND
from engine.strategies.account import account, failure_lines, notes, verdict_lines, warnings
from engine.strategies.batch import Batch, run_batch
from engine.strategies.comparison import compare
from engine.strategies.driver import DEFAULT_LATENCY
from engine.strategies.results import result_of
from engine.strategies.sheets import batch_bytes, check_table_fits, check_table_name, names_a_table
from engine.strategies.strategy import BUNDLED
from engine.strategies.trials import DEFAULT_RUNS, DEFAULT_TIMEOUT_SECONDS, Plan
from engine.tasks.score import MEASURES
from engine.tasks.values import RehearsalError
from engine.words import say, tell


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
    add("--vary", action="append", default=[], metavar="NAME=V1,V2", help=say("rehearsal.option.vary"))
    add("--breakdown", action="store_true", help=say("rehearsal.option.breakdown"))
    add_out_argument(parser, "rehearsal.option.out")


def run(args: argparse.Namespace) -> int:
    scenario = load_file(args).scenario
    wants_table = args.out is not None and names_a_table(args.out) and not args.json
    try:
        plan = make_plan(
            scenario,
            args.strategy,
            args.runs,
            args.latency,
            args.timeout,
            args.side,
            args.qty,
            _by_name(args.vary),
            breakdown=args.breakdown,
        )
        if wants_table:
            batch = _write_table(plan, args)
        elif args.json:
            batch = _write_json(plan, args)
        else:
            batch = _write_report(plan, args)
    except RehearsalError as error:
        print(error, file=sys.stderr)
        return BAD_INPUT
    _remark(*warnings(batch), *failure_lines(batch))
    if batch.cancelled:
        return INTERRUPTED
    some_finished = len(batch.failures) < len(batch.outcomes)
    return 0 if some_finished else FAILED


def _write_report(plan: Plan, args: argparse.Namespace) -> Batch:
    with output(args.out, args.file, *args.strategy) as out:
        batch = _play(plan, args.jobs)
        print(account(batch, compare(batch, args.against), with_faults=False), file=out)
    return batch


def _write_json(plan: Plan, args: argparse.Namespace) -> Batch:
    with output(args.out, args.file, *args.strategy) as out:
        batch = _play(plan, args.jobs)
        for outcome in batch.outcomes:
            print(json.dumps(asdict(result_of(plan, outcome)), default=str), file=out)
    _remark(*notes(batch))
    return batch


def _write_table(plan: Plan, args: argparse.Namespace) -> Batch:
    check_table_name(args.out)
    check_table_fits(args.out, plan)
    with draft_of(args.out, args.file, *args.strategy) as draft:
        batch = _play(plan, args.jobs)
        comparison = compare(batch, args.against)
        draft.write_bytes(batch_bytes(args.out, batch, comparison))
    _remark(*notes(batch), *verdict_lines(comparison))
    return batch


def _play(plan: Plan, jobs: int | None) -> Batch:
    if sys.stderr.isatty():  # someone is watching, and need not wait for the end to learn of a slip
        _remark(*map(tell, plan.doubts))
    with _interruptible() as interrupted, _counter() as progress:
        return run_batch(plan, jobs, executor=None, progress=progress, cancelled=interrupted.is_set)


def _remark(*lines: str) -> None:
    for line in lines:
        print(line, file=sys.stderr)


def _by_name(options: Sequence[str]) -> dict[str, str]:
    """Returns what each `--vary` gives after its name."""
    varied = {}
    for option in options:
        typed_name, equals, values = option.partition("=")
        name = typed_name.strip()
        if not name or not equals:
            raise RehearsalError(phrase("strategy.vary.form", typed=f"--vary {option}"))
        if name in varied:
            raise RehearsalError(phrase("strategy.vary.twice", name=name))
        varied[name] = values
    return varied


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
