"""`--out`, for shells that garble what is piped, as Windows PowerShell does French."""

import argparse
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TextIO

from engine.files.atomic import SaveError, replacing
from engine.model.phrases import phrase
from engine.words import say


def add_out_argument(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--out", type=Path, metavar="PATH", help=say("cli.option.out_text"))


@contextmanager
def output(path: Path | None, *inputs: str) -> Iterator[TextIO]:
    """A file is opened before the work, so that a wrong path costs no wait, and is kept only if the work ends well."""
    if path is None:
        yield sys.stdout
        return
    if os.path.isfile(path) and any(os.path.isfile(each) and path.samefile(each) for each in inputs):  # noqa: PTH113
        raise SaveError(phrase("cli.error.out_is_input", file=str(path)))
    with replacing(path) as draft, draft.open("w", encoding="utf-8", errors="replace") as stream:
        yield stream
