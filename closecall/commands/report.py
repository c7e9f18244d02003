"""`closecall report`: a run's debrief as a PDF, with no display."""

import argparse
from pathlib import Path

from closecall.commands.common import add_file_arguments, load_file
from engine.files.atomic import SaveError
from engine.model.phrases import phrase
from engine.words import say


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_file_arguments(parser)
    parser.add_argument("--out", type=Path, required=True, metavar="debrief.pdf", help=say("debrief.option_out"))


def run(args: argparse.Namespace) -> int:
    loaded = load_file(args)
    if loaded.path and args.out.exists() and args.out.samefile(loaded.path):
        raise SaveError(phrase("debrief.same_file", file=str(args.out)))

    from engine.tasks.debrief import gather
    from gui.app import application
    from gui.features.debrief.pages import write_debrief

    application(offscreen=True)
    played = loaded.start_run(rewindable=False)
    saved = loaded.saved
    task = loaded.scenario.task
    wanted = saved and saved.symbol, task and task.symbol, played.symbols[0]
    symbol = next(each for each in wanted if each and each in played.instruments)
    facts = gather(
        played, symbol, trader=saved.trader if saved else "", seed_hidden=bool(saved and saved.exam),
        task_started=bool(saved and saved.task_started),
    )  # fmt: skip
    write_debrief(facts, args.out)
    print(say("cli.saved", file=str(args.out)))
    return 0
