"""`closecall report`: a run's debrief as a PDF, with no display."""

import argparse
from pathlib import Path

from closecall.commands.common import add_file_arguments, load_file
from closecall.commands.output import protect_inputs
from engine.files.loading import Loaded
from engine.words import say


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_file_arguments(parser)
    parser.add_argument("--out", type=Path, required=True, metavar="debrief.pdf", help=say("debrief.option_out"))


def run(args: argparse.Namespace) -> int:
    loaded = load_file(args)
    protect_inputs(args.out, [loaded.path], complaint="debrief.same_file")

    from engine.tasks.debrief import gather
    from gui.app import application
    from gui.features.debrief.pages import write_debrief

    application(offscreen=True)
    played = loaded.start_run(rewindable=False)
    symbol = _symbol_to_debrief(loaded, played.symbols)
    if saved := loaded.saved:
        facts = gather(
            played, symbol, trader=saved.trader, seed_hidden=bool(saved.exam), task_started=saved.task_started
        )
    else:
        facts = gather(played, symbol, trader="", seed_hidden=False, task_started=False)
    write_debrief(facts, args.out)
    print(say("cli.saved", file=str(args.out)))
    return 0


def _symbol_to_debrief(loaded: Loaded, symbols: list[str]) -> str:
    """Returns the symbol that was in view when the run was saved, or else the task's, or else the first."""
    if loaded.saved and loaded.saved.symbol in symbols:
        return loaded.saved.symbol
    task = loaded.scenario.task
    if task and task.symbol in symbols:
        return task.symbol
    return symbols[0]
