"""Rows that say again what other rows say: a table printed twice, lots under their summary, fills under their order."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import combinations, groupby

from engine.files.orders.clues import PART_WORDS, WHOLE_WORDS, ClueRow
from engine.files.tables.cells import folded
from engine.files.tables.symbols import stock_of

_HOLDING_IDENTITY = ("side", "held", "target", "account", "exchange", "detail")
_ORDER_IDENTITY = (*_HOLDING_IDENTITY, "time", "action", "id", "type", "price", "broker", "status")
_NEARLY_ALL = 0.8
_MOST_TABLES_COMPARED = 30  # a long report repeats its header on every page
_FEWEST_REPEATED_TRADES = 3  # a shorter run of trades may honestly come twice
_SAME_WEIGHT = Decimal("0.05")
_SAME_VALUE = Decimal("0.02")
_LOT_LABEL = re.compile(r"\blots?\b", re.IGNORECASE)
_SUMMARY_LABELS = frozenset({"various", "multiple", "all", "summary", "divers", "plusieurs", "tous", "sommaire"})


def _tables(rows: Sequence[ClueRow]) -> list[list[ClueRow]]:
    return [list(table) for _, table in groupby(rows, key=lambda row: row.table)]


def _identity(row: ClueRow) -> tuple[object, ...]:
    """Returns what a second print of the row would repeat. It may spell, round or rank the rest otherwise."""
    names = _ORDER_IDENTITY if "type" in row.cells else _HOLDING_IDENTITY
    return stock_of(row["symbol"]), row.figure("qty"), *(row[name].casefold() for name in names)


def reprinted_tables(rows: Sequence[ClueRow]) -> Iterator[ClueRow]:
    """Yields the rows that a table shares with another that has all or nearly all of them: a copy, or a top ten."""
    tables = _tables(rows)[:_MOST_TABLES_COMPARED]
    if len(tables) < 2:
        return
    contents = [Counter(map(_identity, table)) for table in tables]
    for earlier, later in combinations(range(len(tables)), 2):
        shared = contents[earlier] & contents[later]
        copy = earlier if len(tables[earlier]) < len(tables[later]) else later
        may_be_chance = shared.total() == 1 and contents[earlier] != contents[later]
        if shared.total() >= _NEARLY_ALL * len(tables[copy]) and not may_be_chance:
            yield from (row for row in tables[copy] if _identity(row) in shared)


def reprinted_rows(rows: Sequence[ClueRow]) -> Sequence[ClueRow]:
    """Returns all but the first copy, if the rows are one list of stocks over and over with no header between."""
    written = list(map(_identity, rows))
    if not rows or written[0] not in written[1:]:
        return []
    length = written.index(written[0], 1)
    fewest = _FEWEST_REPEATED_TRADES if "side" in rows[0].cells else 2
    is_repeated = length >= fewest and written == written[:length] * (len(rows) // length)
    return rows[length:] if is_repeated else []


def breakdowns(rows: Sequence[ClueRow]) -> Iterator[ClueRow]:
    """Yields the rows of each later table that is the whole fund again, as when a fund of funds looks through them."""
    tables = _tables(rows)
    if len(tables) < 2 or "side" in rows[0].cells or not _is_whole_fund(tables[0]):
        return
    fund_value = _sum(tables[0], "value")
    for table in tables[1:]:
        if abs(_sum(table, "value") - fund_value) < _SAME_VALUE * fund_value:
            yield from table


def _is_whole_fund(table: Sequence[ClueRow]) -> bool:
    weight = _sum(table, "weight")
    return any(abs(weight / whole - 1) <= _SAME_WEIGHT for whole in (1, 100))  # as a fraction, or in percent


def _sum(rows: Sequence[ClueRow], name: str) -> Decimal:
    return sum((row.figure(name) or Decimal(0) for row in rows), Decimal(0))


def marked_parts(rows: Sequence[ClueRow]) -> dict[int, list[ClueRow]]:
    """Returns the rows that the file marks as fills or lots, by the row of their order or position.

    A part whose whole is not in the file is the only record of those shares, and is not returned.
    """
    if not rows or rows[0].cells.keys().isdisjoint(("detail", "fill_id")):
        return {}
    wholes: dict[tuple[str, str], ClueRow] = {}  # the latest, by symbol and id; and by symbol and a blank
    for row in reversed(rows):  # so that a part printed above every whole finds the first
        if _is_whole(row):
            _note_whole(wholes, row)
    parts: defaultdict[int, list[ClueRow]] = defaultdict(list)
    above = None
    for row in rows:
        if _is_whole(row):
            _note_whole(wholes, row)
            above = row
        elif folded(row["detail"]) in PART_WORDS or row["fill_id"]:
            leaves_symbol_blank = "symbol" in row.cells and not row["symbol"]
            whole = above if leaves_symbol_blank else _whole_of(row, wholes)
            if whole:
                parts[whole.number].append(row)
    return parts


def _is_whole(row: ClueRow) -> bool:
    if row["detail"]:
        return folded(row["detail"]) in WHOLE_WORDS
    return "detail" in row.cells or ("fill_id" in row.cells and not row["fill_id"])


def _note_whole(wholes: dict[tuple[str, str], ClueRow], row: ClueRow) -> None:
    wholes[row["symbol"], row["id"]] = row
    wholes[row["symbol"], ""] = row


def _whole_of(part: ClueRow, wholes: dict[tuple[str, str], ClueRow]) -> ClueRow | None:
    """A row that is marked only by a fill's id needs its order's id too, since it may be an order that filled."""
    if part["id"] and (whole := wholes.get((part["symbol"], part["id"]))):
        return whole
    return wholes.get((part["symbol"], "")) if part["detail"] else None


def unmarked_lots(rows: Sequence[ClueRow]) -> Iterator[ClueRow]:
    """Yields the rows of one stock that add up to the row just above or below them, and look like its lots."""
    for _, group in groupby(rows, key=lambda row: (row["symbol"], row["side"])):
        run = list(group)
        if _are_lots_of(run[0], run[1:]):
            yield from run[1:]
        elif len(run) > 2 and _are_lots_of(run[-1], run[:-1]):
            yield from run[:-1]


def _are_lots_of(summary: ClueRow, lots: Sequence[ClueRow]) -> bool:
    """Sizes may add up by chance. So the lots must be called lots, or have a cell, such as a date, that it lacks."""
    if not lots or not summary.figure("qty") or _sum(lots, "qty") != summary.figure("qty"):
        return False
    for place, cell in enumerate(summary.written):
        lot_cells = [lot.written[place] for lot in lots]
        is_only_in_lots = (not cell or folded(cell) in _SUMMARY_LABELS) and all(lot_cells) and cell not in lot_cells
        is_one_trades_note = len(lots) == 1 and "side" in summary.cells
        are_called_lots = all(map(_LOT_LABEL.search, lot_cells)) and not _LOT_LABEL.search(cell)
        if are_called_lots or (is_only_in_lots and not is_one_trades_note):
            return True
    return False
