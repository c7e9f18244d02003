"""`closecall list`: the bundled scenarios and lessons."""

import argparse
import json

from engine.files.loading import bundled
from engine.words import say, tell


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help=say("cli.option.json_list"))


def run(args: argparse.Namespace) -> int:
    scenarios = [file for file in bundled() if not file.lesson]
    lessons = [file for file in bundled() if file.lesson]
    if args.json:
        for file in scenarios + lessons:
            print(json.dumps({"name": file.name, "title": tell(file.title), "lesson": file.lesson}))
        return 0
    width = max(len(file.name) for file in bundled())
    for heading, files in ((say("cli.scenarios"), scenarios), (say("cli.lessons"), lessons)):
        print(heading)
        for file in files:
            print(f"  {file.name:<{width}}  {tell(file.title)}")
    return 0
