"""Orders that a blotter's Status column shows never to have stood, or to have traded only in part."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from functools import lru_cache
from typing import Literal, NamedTuple

from engine.files.orders.clues import ClueRow
from engine.files.orders.order_words import WORDS
from engine.files.tables.cells import is_readable, plain_words

Ending = Literal["cancelled", "rejected"]

# These are matched with plain words. A digit is FIX's OrdStatus.
_CANCELLED = re.compile(r"cancel|\b(?:cxl\w*|canc|annul\w+|void\w*|withdrawn|killed)\b|^4$")
_REMOVED = re.compile(r"deleted|retiree?|supprimee?")  # in a basket it is the stock that leaves an index
_REJECTED = re.compile(r"reject|\b(?:rej|rejd|rejet\w*|refus\w*|denied|declined|failed)\b|^8$")
_NOT_YET = re.compile(r"pend|\b(?:request\w*|req|sent|attente|cours|demand\w+|not|non|too late|replaced?)\b")
_PARTLY = re.compile(r"\bpart")
_FILLED = re.compile(r"\b(?:fill(?:ed)?|execut\w+|rempli\w*)\b|^[12]$")


class Outcome(NamedTuple):
    """What to do with a row: leave it out for a `reason`, or keep it for the shares that were `filled`, if known."""

    row: ClueRow
    reason: str = ""
    filled: Decimal | None = None


def _ending(row: ClueRow) -> Ending | None:
    return _ending_of(plain_words(row["status"]), is_order="type" in row.cells)


@lru_cache(maxsize=1_024)
def _ending_of(words: str, *, is_order: bool) -> Ending | None:
    is_cancelled = bool(_CANCELLED.search(words) or (is_order and _REMOVED.fullmatch(words)))
    is_rejected = bool(_REJECTED.search(words))
    if is_cancelled and (is_rejected or _NOT_YET.search(words)):
        return None  # the cancel is pending or was refused, so the order stands
    if is_rejected:
        return "rejected"
    return "cancelled" if is_cancelled else None


@lru_cache(maxsize=1_024)
def _action(cell: str) -> str:
    read = WORDS["action"]
    action: str = read(cell) if is_readable(read, cell) else "new"
    return action


def outcomes(rows: Sequence[ClueRow], fills: Mapping[int, Sequence[ClueRow]]) -> Iterator[Outcome]:
    """Yields an outcome for each row that is not to be read as written. `fills` has those under each order's row."""
    orders: defaultdict[object, list[ClueRow]] = defaultdict(list)  # each order's rows
    for row in rows:
        key = (row["symbol"], row["id"]) if row["id"] else row.number
        orders[key].append(row)
    for order_rows in orders.values():
        if len(order_rows) > 1 or _ending(order_rows[0]):
            yield from _outcomes_of_order(order_rows, fills)


def _outcomes_of_order(rows: Sequence[ClueRow], fills: Mapping[int, Sequence[ClueRow]]) -> Iterator[Outcome]:
    entries = [row for row in rows if _action(row["action"]) == "new"]
    changes = []
    for row in rows:
        if _action(row["action"]) not in ("cancel", "amend"):
            continue
        if _REJECTED.search(plain_words(row["status"])):
            yield Outcome(row, "rejected")
        else:
            changes.append(row)
    has_own_cancel = any(_action(row["action"]) == "cancel" for row in changes)

    standing = 0
    for order, *reports in _histories(entries):
        yield from (Outcome(report, "report") for report in reports)
        outcome = _outcome(order, reports, fills.get(order.number, ()), has_own_cancel)
        if outcome:
            yield outcome
        if not outcome or not outcome.reason:
            standing += 1
    if entries and not standing:
        yield from (Outcome(row, "of_left_out") for row in changes)


def _histories(entries: Sequence[ClueRow]) -> list[list[ClueRow]]:
    """Returns each order, followed by its later states. A log gives an order a row for each state, under one id."""
    live = [row for row in entries if not _ending(row) and not _is_fill(row)]
    is_one_order = len({row["side"] for row in entries} - {""}) <= 1
    has_states = len({row["status"] for row in entries}) > 1
    if not (live and is_one_order and has_states):
        return [[row] for row in entries]
    return [[live[0], *(row for row in entries if row is not live[0])]]


def _is_fill(row: ClueRow) -> bool:
    return bool(_FILLED.search(plain_words(row["status"])))


def _outcome(order: ClueRow, reports: Sequence[ClueRow], fills: Sequence[ClueRow], has_cancel: bool) -> Outcome | None:
    states = [order, *reports]
    endings = {_ending(row) for row in states}
    if _ending(order) == "rejected":
        return Outcome(order, "rejected")
    if "rejected" in endings and not any(map(_is_fill, states)):
        return Outcome(order, "rejected")
    if "cancelled" not in endings or has_cancel:  # the file's own cancel row ends the order at the right time
        return None
    filled = max(abs(row.figure("filled") or Decimal(0)) for row in states)
    if not filled:
        filled = sum((abs(fill.figure("qty") or Decimal(0)) for fill in fills), Decimal(0))
    if filled:
        return Outcome(order, filled=filled)
    says_none_filled = order.figure("filled") == 0
    says_part_filled = any(_PARTLY.search(plain_words(row["status"])) for row in states)
    return Outcome(order) if says_part_filled and not says_none_filled else Outcome(order, "cancelled")
