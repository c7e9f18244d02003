"""`closecall join`: an ordinary strategy file takes a seat in a class."""

import argparse
import json
import sys
from contextlib import closing, redirect_stdout
from itertools import islice
from typing import Any, TextIO

from closecall.commands.common import checked
from engine.classroom.client import JoinError, SeatConnection, play
from engine.files.run_settings import whole
from engine.model.phrases import Phrase
from engine.model.prices import dollars
from engine.strategies.script import Script, StrategyFault
from engine.strategies.strategy import read_strategy
from engine.tasks.values import RehearsalError
from engine.words import say, tell

_CUT_SHORT = 1
_UNUSABLE = 2


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("url", metavar="URL", help=say("classroom.option.url"))
    add("--code", required=True, metavar="C", help=say("classroom.option.code"))
    add("--name", required=True, metavar="N", help=say("classroom.option.name"))
    add("--strategy", required=True, metavar="S", help=say("classroom.option.strategy"))
    add("--rounds", type=checked(whole(1, 10**6)), default=1, metavar="N", help=say("classroom.option.rounds"))
    add("--json", action="store_true", help=say("classroom.option.json_join"))


def run(args: argparse.Namespace) -> int:
    results = sys.stdout
    seated = False
    try:
        with redirect_stdout(sys.stderr):  # what a strategy prints must not mix with the results
            strategy = read_strategy(args.strategy)
            Script(strategy).load()  # one that cannot run takes no seat
            with closing(SeatConnection(args.url, _warn)) as line:
                print(say("classroom.join.seated", name=line.join(args.code, args.name)), flush=True)
                seated = True
                for state in islice(play(line, strategy, _warn), args.rounds):
                    _report(state, args.json, results)
    except (JoinError, RehearsalError) as error:
        print(f"{args.strategy}: {error}" if isinstance(error, StrategyFault) else error, file=sys.stderr)
        return _CUT_SHORT if seated else _UNUSABLE
    return 0


def _warn(words: Phrase) -> None:
    print(tell(words), file=sys.stderr, flush=True)


def _report(state: dict[str, Any], as_json: bool, file: TextIO) -> None:
    score = state["score"] or {}
    if as_json:
        about = {"round": state["round"], "name": state["seat"]["name"], "close": state["close"]}
        lines = [
            json.dumps(about | {"position": state["position"]} | {key: score[key] for key in score if key != "par"})
        ]
    else:
        close = dollars(state["close"])
        lines = [say("classroom.join.closed", round=state["round"], close=close, position=state["position"])]
        if score:
            about = {"measure": score["measure_text"], "place": score["place"], "of": score["of"]}
            key = "classroom.join.score" if score["place"] else "classroom.unplaced"
            lines += [say(key, score=score["shown_bps"], **about), *score["remarks"]]
    print("\n".join(lines), file=file, flush=True)
