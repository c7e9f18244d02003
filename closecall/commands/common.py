"""What the commands share: a parser that speaks the user's language, the options, and loading FILE."""

import argparse
import re
import sys
from collections.abc import Callable
from typing import Any, NoReturn

from engine.files.faults import BadValue
from engine.files.loading import Loaded, ScenarioOptions, load
from engine.files.run_settings import OPTIONS
from engine.files.tables.cells import trimmed
from engine.words import say, tell

_EXAMPLES = {
    "rules": "2016|2019|2021|2024",
    "prev_close": "10.00",
    "kind": "equity|etf|other",
    "allocation": "ranked|literal",
    "freeze_at": "15:56:30",
    "symbol": "S",
}
# argparse's own sentences, which it has in English only.
_COMPLAINTS = {
    r"the following arguments are required: (?P<names>.*)": "cli.error.required",
    r"unrecognized arguments: (?P<names>.*)": "cli.error.unknown",
    r"argument (?P<names>\S+): expected one argument": "cli.error.no_value",
    r"argument (?P<names>\S+): invalid choice: (?P<value>.*) \(choose from (?P<choices>.*)\)": "cli.error.choice",
}
_MOST_WARNINGS = 20


class _Formatter(argparse.RawDescriptionHelpFormatter):
    def add_usage(self, usage: Any, actions: Any, groups: Any, prefix: str | None = None) -> None:
        super().add_usage(usage, actions, groups, say("cli.usage") + " ")


class _Version(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *_: Any, **__: Any) -> None:
        from closecall import __version__

        print(f"closecall {__version__}")
        parser.exit()


class Parser(argparse.ArgumentParser):
    def __init__(self, prog: str, description: str, epilog: str | None) -> None:
        super().__init__(
            prog, None, description, epilog, formatter_class=_Formatter, add_help=False, allow_abbrev=False
        )
        self._positionals.title = say("cli.arguments")
        self._optionals.title = say("cli.options")
        self.add_argument("-h", "--help", action="help", help=say("cli.option.help"))
        self.add_argument("--version", action=_Version, nargs=0, help=say("cli.option.version"))

    def error(self, message: str) -> NoReturn:
        for pattern, key in _COMPLAINTS.items():
            if found := re.fullmatch(pattern, message):
                message = say(key, **found.groupdict())
        self.exit(2, say("cli.error.line", command=self.prog, cause=message) + "\n")


def checked(read: Callable[[str], Any]) -> Callable[[str], Any]:
    """One of the file readers, as an argument's `type`."""

    def convert(text: str) -> Any:
        try:
            return read(trimmed(text) or '""')
        except BadValue as error:
            raise argparse.ArgumentTypeError(tell(error.cause)) from None

    return convert


def add_file_arguments(
    parser: argparse.ArgumentParser, default: str | None = None, *, name: str = "FILE", about: str = "cli.option.file"
) -> None:
    optional: dict[str, Any] = {"nargs": "?", "default": default} if default is not None else {}
    parser.add_argument("file", metavar=name, help=say(about), **optional)
    for key, read in OPTIONS.items():
        flag = "--" + key.replace("_", "-")
        parser.add_argument(flag, type=checked(read), metavar=_EXAMPLES.get(key, "N"), help=say(f"cli.option.{key}"))


def load_file(args: argparse.Namespace) -> Loaded:
    """Warnings go to stderr. `main` turns a FileError into exit status 2."""
    loaded = load(args.file, ScenarioOptions(**{name: getattr(args, name) for name in OPTIONS}))
    for warning in loaded.warnings[:_MOST_WARNINGS]:
        print(warning.text(args.file), file=sys.stderr)
    if (more := len(loaded.warnings) - _MOST_WARNINGS) > 0:
        print(say("file.more_warnings", count=more), file=sys.stderr)
    return loaded
