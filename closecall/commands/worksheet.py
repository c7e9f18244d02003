"""`closecall worksheet`: a lesson on paper, or the timeline of the rules, with no display."""

import argparse
from pathlib import Path

from closecall.commands.common import add_file_arguments, load_file
from engine.files.atomic import SaveError
from engine.files.faults import refusal
from engine.files.loading import Loaded, bundled
from engine.model.phrases import phrase
from engine.model.rulebooks import RULEBOOKS, Rulebook
from engine.words import say


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_file_arguments(parser, name="LESSON", about="worksheet.option.lesson")
    parser.add_argument("--out", type=Path, required=True, metavar="sheet.pdf", help=say("worksheet.option.out"))
    parser.add_argument("--key", action="store_true", help=say("worksheet.option.key"))
    parser.add_argument("--timeline", action="store_true", help=say("worksheet.option.timeline"))


def _lessons(args: argparse.Namespace) -> list[Loaded]:
    """A file of the user's comes before a name of ours."""
    names = [args.file]
    ours = [each.name for each in bundled() if each.lesson]
    if not Path(args.file[:200]).is_file():
        numbered = {str(number): [name] for number, name in enumerate(ours, 1)}
        if args.file.isdecimal() and args.file.lstrip("0") not in numbered:
            raise refusal(args.file, "worksheet.no_such_number", count=len(ours))
        names = {**numbered, "all": ours, "timeline": []}.get(args.file.lstrip("0"), names)
    lessons = [load_file(argparse.Namespace(**vars(args) | {"file": name})) for name in names]
    for each in lessons:
        if each.lesson is None:
            raise refusal(args.file, "worksheet.not_a_lesson")
        if each.path and args.out.exists() and args.out.samefile(each.path):
            raise SaveError(phrase("worksheet.same_file", file=str(args.out)))
    return lessons


def run(args: argparse.Namespace) -> int:
    lessons = _lessons(args)

    from gui.app import application
    from gui.features.worksheet.pack import worksheets, write_pack

    application(offscreen=True)
    rules = lessons[0].scenario.rulebook if lessons else RULEBOOKS.get(args.rules, Rulebook())
    write_pack(args.out, worksheets(lessons), key=args.key, rules=rules if args.timeline or not lessons else None)
    print(say("cli.saved", file=str(args.out)))
    return 0
