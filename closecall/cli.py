"""The command line. With no command it opens the window."""

import errno
import os
import sys
from collections.abc import Sequence
from importlib import import_module
from pathlib import Path

from closecall.commands.common import Parser
from engine.files.atomic import SaveError
from engine.files.faults import FileError
from engine.files.loading import bundled
from engine.strategies.streams import prepare_streams
from engine.words import LANGUAGES, say, set_language

COMMANDS = ("run", "snapshot", "list", "report", "worksheet", "rehearse", "host", "join", "template")
_UNREADABLE = 2
_INTERRUPTED = 130


def main(argv: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if argv is None else argv)
    prepare_streams()
    chosen = _take_language(words)
    set_language("fr" if chosen == "fr" else "en")
    name = words.pop(0) if words and words[0] in COMMANDS else "window"
    if name == "window" and (meant := _misspelt_command(words)):
        print(say("cli.error.command", typed=words[0], command=meant), file=sys.stderr)
        return _UNREADABLE
    command = import_module(f"closecall.commands.{name}")
    listing = "\n".join([say("cli.commands"), *(f"  {each:<11}{say(f'cli.about.{each}')}" for each in COMMANDS)])
    parser = Parser(
        "closecall" if name == "window" else f"closecall {name}",
        say(f"cli.about.{name}"),
        f"{listing}\n\n{say('term.product.not_affiliated')}" if name == "window" else None,
    )
    command.add_arguments(parser)
    parser.add_argument("--lang", choices=LANGUAGES, help=say("cli.option.lang"))
    args = parser.parse_args(words + (["--lang", chosen] if chosen else []))
    try:
        status: int = command.run(args)
        sys.stdout.flush()
    except (FileError, SaveError) as error:
        print(error, file=sys.stderr)
        return _UNREADABLE
    except OSError as error:
        if not _is_closed_pipe(error):
            raise
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except KeyboardInterrupt:
        return _INTERRUPTED
    return status


def _is_closed_pipe(error: OSError) -> bool:
    """As with `| head`: the reader has what it wanted. Windows may call that an invalid argument."""
    on_windows = sys.platform == "win32" and error.errno == errno.EINVAL and error.filename is None
    return isinstance(error, BrokenPipeError) or on_windows


def _misspelt_command(words: list[str]) -> str | None:
    """Otherwise it would be taken for a file to open in the window."""
    from difflib import get_close_matches

    if not words or not words[0].isalpha() or len(words[0]) > 20 or Path(words[0]).exists():
        return None
    if any(each.name == words[0] for each in bundled()):
        return None
    return next(iter(get_close_matches(words[0].lower(), COMMANDS, 1, 0.66)), None)


def _take_language(words: list[str]) -> str | None:
    """Read first, and from anywhere on the line, since the help and the errors are in that language too."""
    for place, word in enumerate(words):
        if word.startswith("--lang="):
            return words.pop(place).partition("=")[2]
        if word == "--lang" and place + 1 < len(words):
            del words[place]
            return words.pop(place)
    return None
