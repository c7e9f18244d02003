"""`closecall story`: a story as slides, with no display."""

import argparse
from pathlib import Path

from closecall.commands.common import checked
from closecall.commands.output import draft_of
from engine.files.faults import refusal
from engine.files.stories.opening import load_story
from engine.teaching.stories.own_stock import OwnStock, read_stock_name, read_stock_price, story_with_stock
from engine.words import say


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("story", metavar="STORY", help=say("story.option.story"))
    add("--out", type=Path, required=True, metavar="slides.pdf", help=say("story.option.out"))
    add("--symbol", type=checked(read_stock_name), metavar="S", help=say("story.option.symbol"))
    add("--prev-close", "--price", type=checked(read_stock_price), metavar="10.00", help=say("story.option.price"))


def run(args: argparse.Namespace) -> int:
    story = story_with_stock(load_story(args.story), OwnStock(args.symbol, args.prev_close))
    if not story.stops:
        raise refusal(args.story, "story.fault.empty")

    from gui.app import application
    from gui.features import all_features
    from gui.features.story.slides import write_slides

    application(offscreen=True)
    with draft_of(args.out, args.story) as draft:
        write_slides(story, all_features(), draft)
    print(say("cli.saved", file=str(args.out)))
    return 0
