"""The ladder in words: for a screen reader, and for the tooltips of its marked prices."""

from collections.abc import Iterator
from math import inf

from engine.exchange.public import PublicView
from engine.model.commands import SIDES, SIGN, Side
from engine.model.prices import Price
from engine.words import formats, say
from gui.panels.ladder_rows import Book, Cell, LadderRows, Mark, Spot


def in_words(rows: LadderRows, aim: Spot | None, *, sees_closing_book: bool) -> Iterator[str]:
    if aim:
        yield _cursor(rows, aim, is_secret=aim.book == "closing" and not sees_closing_book)
    yield _marked_price("reference_now", rows.reference)
    for mark, price in rows.marks.items():
        yield _marked_price(mark, price)
    for side in SIDES:
        yield _column(rows, "continuous", side, is_secret=False)
    for side in SIDES:
        yield _column(rows, "closing", side, is_secret=not sees_closing_book)


def _cursor(rows: LadderRows, aim: Spot, *, is_secret: bool) -> str:
    if not is_secret or rows.cell_at(aim).own:
        shares = _shares(rows, aim)
    elif aim.row is None:
        shares = say("ladder.secret")
    else:
        shares = f"{formats.price(rows.price_of(aim.row))}, {say('ladder.secret')}"
    return say("spoken.ladder.cursor", column=say(f"spoken.ladder.{aim.book}.{aim.side}"), shares=shares)


def _marked_price(mark: str, price: Price) -> str:
    name = say("spoken.ladder.would_close" if mark == "would_close" else f"spoken.price.{mark}")
    return say("spoken.figure", name=name, value=formats.price(price))


def mark_tip(mark: Mark, price: Price, view: PublicView) -> str:
    """Says what the marked price is, and when it was published."""
    published = view.delayed or view.message
    return say(f"ladder.mark_tip.{mark}", price=price, at=published.time if published else view.time)


def _column(rows: LadderRows, book: Book, side: Side, *, is_secret: bool) -> str:
    in_column = [spot for spot in rows.cells if spot.book == book and spot.side == side]
    with_shares = [spot for spot in in_column if rows.covers(spot) and rows.cells[spot] != Cell()]
    levels = [_shares(rows, spot) for spot in sorted(with_shares, key=_aggressiveness, reverse=True)]
    if is_secret:
        levels.append(say("ladder.secret"))
    name = say(f"spoken.ladder.{book}.{side}")
    return say("spoken.figure", name=name, value="; ".join(levels) or say("spoken.ladder.none"))


def _aggressiveness(spot: Spot) -> float:
    return inf if spot.row is None else SIGN[spot.side] * spot.row


def _shares(rows: LadderRows, spot: Spot) -> str:
    cell = rows.cell_at(spot)
    qty = cell.solid
    if not qty and spot.book == "closing":  # in the closing book, the Trader view knows only the user's shares
        qty = cell.own
    if spot.row is None:
        parts = [say("spoken.ladder.at_market", qty=qty)]
    else:
        parts = [say("spoken.ladder.at", qty=qty, price=rows.price_of(spot.row))]
    if cell.hidden:
        parts.append(say("spoken.ladder.hidden", qty=cell.hidden))
    if cell.own:
        parts.append(say("spoken.ladder.own", qty=cell.own))
    return ", ".join(parts)
