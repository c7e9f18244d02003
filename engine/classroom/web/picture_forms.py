"""The auction's picture as the routes give it, in the language in force. Lengths are in shares."""

from collections.abc import Iterable, Mapping, Sequence

from engine.classroom.web.forms import Json, price, time, told
from engine.model.commands import Side
from engine.picture.allocation import Thread
from engine.picture.bars import Bar, Mark
from engine.picture.beats import Beat
from engine.picture.book import BookPicture
from engine.picture.room_staging import OwnMarks
from engine.picture.search import TriedPrice
from engine.picture.staging import Staging
from engine.words import tell


def book(picture: BookPicture) -> Json:
    return {
        "span": picture.span,
        "bars": _bars(picture.bars),
        "marks": {side: _marks(bar.marks) for side, bar in picture.bars.items()},
        "solid": picture.solid,
        "paired": picture.paired,
        "side": picture.side,
        "imbalance": picture.imbalance,
        "locks": picture.locks,
    }


def staging(staged: Staging) -> Json:
    """Returns what every seat is sent. The marks differ from seat to seat, and come from `own_marks`."""
    return {
        "ending": staged.ending,
        "time": time(staged.time),
        "price": price(staged.price),
        "volume": staged.volume,
        "left_side": staged.left_side,
        "left": staged.left,
        "span": staged.span,
        "start": _tried(staged.start),
        "tried": [_tried(tried) for tried in staged.tried],
        "search_bars": _bars(staged.search_bars),
        "final_bars": _bars(staged.final_bars),
        "willing": staged.willing,
        "tiers": [{"tier": tier.number, "start": tier.start, "qty": tier.qty} for tier in staged.tiers],
        "beats": [_beat(beat) for beat in staged.beats],
        "seconds": staged.seconds,
        "headline": tell(staged.headline),
        "subtitle": tell(staged.subtitle),
    }


def own_marks(marks: OwnMarks) -> Json:
    return {
        "search_marks": {side: _marks(on_side) for side, on_side in marks.search.items()},
        "final_marks": {side: _marks(on_side) for side, on_side in marks.final.items()},
        "tiers": [_own_tier(number, threads) for number, threads in marks.threads.items()],
    }


def _own_tier(number: int, threads: Sequence[Thread]) -> Json:
    listed = [{"side": side, "start": mark.start, "qty": mark.qty, "within": within} for side, mark, within in threads]
    return {"tier": number, "qty": sum(thread.mark.qty for thread in threads), "threads": listed}


def _bars(bars: Mapping[Side, Bar]) -> Json:
    return {
        str(side): [{"kind": segment.kind, "start": segment.start, "qty": segment.qty} for segment in bar.segments]
        for side, bar in bars.items()
    }


def _marks(marks: Iterable[Mark]) -> list[Json]:
    return [{"start": mark.start, "qty": mark.qty} for mark in marks]


def _tried(tried: TriedPrice) -> Json:
    return {
        "price": price(tried.price),
        "solid": {"buy": tried.demand, "sell": tried.supply},
        "volume": tried.volume,
        "left_side": tried.left_side,
        "left": tried.left,
        "allowed": tried.allowed,
    }


def _beat(beat: Beat) -> Json:
    return {
        "kind": beat.kind,
        "start": round(beat.start, 3),
        "seconds": round(beat.seconds, 3),
        "caption": told(beat.caption),
        "step": beat.step,
    }
