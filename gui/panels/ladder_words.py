"""The ladder for a screen reader: the cursor's cell, the marked prices, and each column from its best price."""

from collections.abc import Iterator

from engine.model.commands import SIDES, SIGN
from engine.words import formats, say
from gui.panels.ladder_rows import Cell, LadderRows, Spot


def _shares(rows: LadderRows, spot: Spot) -> str:
    cell = rows.cells.get(spot, Cell())
    qty = cell.solid or (cell.own if spot.book == "closing" else 0)  # the Trader view knows only one's own of those
    if spot.row is None:
        parts = [say("spoken.ladder.at_market", qty=qty)]
    else:
        parts = [say("spoken.ladder.at", qty=qty, price=rows.price_of(spot.row))]
    besides = {"hidden": cell.hidden, "own": cell.own}
    parts += [say(f"spoken.ladder.{key}", qty=shares) for key, shares in besides.items() if shares]
    return ", ".join(parts)


def in_words(rows: LadderRows, aim: Spot | None, *, sees_closing_book: bool) -> Iterator[str]:
    def is_secret(spot: Spot) -> bool:
        return spot.book == "closing" and not sees_closing_book

    if aim:
        unknown = is_secret(aim) and not rows.cells.get(aim, Cell()).own
        price = [] if aim.row is None else [formats.price(rows.price_of(aim.row))]
        shares = ", ".join([*price, say("ladder.secret")]) if unknown else _shares(rows, aim)
        yield say("spoken.ladder.cursor", column=say(f"spoken.ladder.{aim.book}.{aim.side}"), shares=shares)
    for mark, marked in {"reference": rows.reference, **{str(mark): at for mark, at in rows.marks.items()}}.items():
        yield say("spoken.figure", name=say(f"spoken.price.{mark}"), value=formats.price(marked))
    filled = [spot for spot, cell in rows.cells.items() if rows.covers(spot) and cell != Cell()]
    for column in (Spot(book, side, None) for book in ("continuous", "closing") for side in SIDES):
        spots = [spot for spot in filled if spot[:2] == column[:2]]
        spots.sort(key=lambda spot: (spot.row is not None, -SIGN[spot.side] * (spot.row or 0)))
        levels = [_shares(rows, spot) for spot in spots] + [say("ladder.secret")] * is_secret(column)
        name = say(f"spoken.ladder.{column.book}.{column.side}")
        yield say("spoken.figure", name=name, value="; ".join(levels) or say("spoken.ladder.none"))
