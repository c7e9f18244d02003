"""`closecall list`: the bundled scenarios and lessons."""

import argparse
import json

from engine.files.loading import bundled
from engine.words import say, tell


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help=say("cli.option.json_list"))


def run(args: argparse.Namespace) -> int:
    width = max(len(each.name) for each in bundled())
    for lesson in (False, True):
        if not args.json:
            print(say("cli.lessons" if lesson else "cli.scenarios"))
        for each in (each for each in bundled() if each.lesson == lesson):
            fields = {"name": each.name, "title": tell(each.title), "lesson": lesson}
            print(json.dumps(fields) if args.json else f"  {each.name:<{width}}  {fields['title']}")
    return 0
