"""Decides which rows count, before any is read: a row that is left out can then have no fault.

It sees every row, whatever the user chose, so that turning one row down never brings its copy in.
"""

from bisect import bisect
from collections.abc import Iterable, Sequence
from dataclasses import replace
from decimal import Decimal

from engine.files.faults import Fault, first_few, refusal
from engine.files.limits import MOST_BASKET_ROWS
from engine.files.orders import listings, repeats, statuses
from engine.files.orders.assets import asset_of_class, is_class_heading, other_asset
from engine.files.orders.clues import ClueRow, column_of_levels, places_of_accounts
from engine.files.tables.cells import DASHES, trimmed
from engine.files.tables.columns import Columns
from engine.files.tables.ledger import RowLedger
from engine.files.tables.table import Progress
from engine.files.tables.units import money_scale
from engine.model.phrases import phrase
from engine.model.prices import DOLLAR, MIN_PRICE

_LEAST_PRICE = Decimal(MIN_PRICE) / DOLLAR
_LEAST_VALUE = 1  # dollars


def screen_orders(columns: Columns, ledger: RowLedger, progress: Progress) -> list[Fault]:
    """Notes in `ledger` the orders that should not count, and returns warnings. It uses up `columns`."""
    screen = _Screen(columns, ledger, list(_clue_rows(columns, progress)))
    screen.leave_out(repeats.reprinted_tables(screen.rows), "reprinted")
    screen.leave_out_parts_and_ended()
    for row in screen.rows:
        asset = asset_of_class(row["asset_class"])
        if asset and asset != "bond":  # a listed fund of bonds has that class too
            screen.note(row, asset)
    if "exchange" in columns.places or "currency" in columns.places:
        # An order that is routed to an unknown venue is still for the Toronto stock.
        foreign = listings.foreign_rows(screen.remaining())
        screen.leave_out((row for row in foreign if listings.is_outside_toronto(row)), "foreign")
    return screen.warnings


def screen_basket(columns: Columns, ledger: RowLedger, progress: Progress, *, is_rebalance: bool) -> list[Fault]:
    """Notes in `ledger` the rows that are no legs, and returns warnings. It uses up `columns`.

    In a rebalance, a row's value is what is held, which is nothing for a stock that is to be added.
    """
    rows = []
    for row in _clue_rows(columns, progress):
        rows.append(row)
        if len(rows) > MOST_BASKET_ROWS:
            raise refusal(columns.table.file, "file.too_many_rows", most=MOST_BASKET_ROWS)
    screen = _Screen(columns, ledger, _classed_by_headings(rows, columns))
    screen.leave_out(repeats.reprinted_tables(screen.rows), "reprinted")
    screen.leave_out(repeats.reprinted_rows(screen.remaining()), "reprinted")
    screen.leave_out(repeats.breakdowns(screen.remaining()), "breakdown")
    screen.leave_out_parts_and_ended()
    screen.leave_out(repeats.unmarked_lots(screen.remaining()), "part")
    value_scale = money_scale(columns.header("value"))
    for row in screen.remaining():
        if asset := other_asset(row):
            screen.note(row, asset)
        elif not is_rebalance and _is_worthless(row, value_scale):
            screen.note(row, "worthless")
        elif not row["symbol"] and not row["side"]:
            screen.note(row, "no_symbol")
    screen.leave_out(listings.foreign_rows(screen.remaining()), "foreign")
    screen.keep_listings_apart()
    return screen.warnings


def _classed_by_headings(rows: list[ClueRow], columns: Columns) -> list[ClueRow]:
    """Gives each row the asset class that heads it, in a statement with sections such as Equities and Options."""
    titles = columns.sifter.titles
    has_stock_section = any(is_class_heading(title) and not asset_of_class(title) for title in titles.values())
    if not has_stock_section:
        return rows
    title_rows = [0, *titles]
    classed = []
    for row in rows:
        title = titles.get(title_rows[bisect(title_rows, row.number) - 1], "")
        takes_its_class = is_class_heading(title) and asset_of_class(title) and not asset_of_class(row["asset_class"])
        classed.append(replace(row, cells={**row.cells, "asset_class": title}) if takes_its_class else row)
    return classed


def _is_worthless(row: ClueRow, value_scale: int) -> bool:
    price = row.figure("price")
    value = row.figure("value")
    has_price = price is not None and price >= _LEAST_PRICE
    return not has_price and value is not None and abs(value) * value_scale < _LEAST_VALUE


def _clue_rows(columns: Columns, progress: Progress) -> Iterable[ClueRow]:
    places = dict(columns.places)
    levels = column_of_levels(columns)
    if levels is not None:
        places["detail"] = levels
    accounts = places_of_accounts(columns.table)
    for block in columns.blocks(progress):
        for number, cells in zip(block.numbers, zip(*block.by_place, strict=True), strict=True):
            written = tuple("" if cell in DASHES else cell for cell in map(trimmed, cells))
            named = {name: written[place] for name, place in places.items()}
            named["account"] = " ".join(written[place] for place in accounts)
            table = bisect(columns.sifter.later_headers, number)
            yield ClueRow(number, table, named, written, columns.decimal_mark)


class _Screen:
    def __init__(self, columns: Columns, ledger: RowLedger, rows: Sequence[ClueRow]) -> None:
        self.rows = rows
        self.warnings: list[Fault] = []
        self._columns = columns
        self._ledger = ledger
        self._noted: set[int] = set()

    def remaining(self) -> list[ClueRow]:
        return [row for row in self.rows if row.number not in self._noted]

    def note(self, row: ClueRow, reason: str) -> None:
        self._noted.add(row.number)
        self._ledger.leave_out(row.number, reason, row["symbol"] or row["name"])

    def leave_out(self, rows: Iterable[ClueRow], reason: str) -> None:
        for row in rows:
            self.note(row, reason)

    def leave_out_parts_and_ended(self) -> None:
        parts = repeats.marked_parts(self.remaining())
        for rows in parts.values():
            self.leave_out(rows, "part")
        if "status" not in self._columns.places:
            return
        cut: list[str] = []
        uncut: list[str] = []
        for row, reason, filled in statuses.outcomes(self.remaining(), parts):
            if reason:
                self.note(row, reason)
            elif filled and "qty" in row.cells:
                self._cut_to(row, filled)
                cut.append(str(row.number))
            else:
                uncut.append(str(row.number))
        for key, numbers in (("file.cut_to_filled", cut), ("file.filled_unknown", uncut)):
            if numbers:
                self.warnings.append(Fault(phrase(key, count=len(numbers), rows=first_few(numbers))))

    def _cut_to(self, row: ClueRow, filled: Decimal) -> None:
        is_negative = (row.figure("qty") or 0) < 0
        shares = -filled if is_negative else filled
        self._rewrite(row.number, "qty", f"{shares:.4f}")  # four decimals cannot be taken for thousands

    def keep_listings_apart(self) -> None:
        """Renames stocks that share a ticker, and warns of those from outside Toronto that are used all the same."""
        used = [row for row in self.rows if row["symbol"] and self._ledger.admits(row.number)]
        used.sort(key=listings.is_outside_toronto)  # Toronto's keeps the plain ticker
        names = listings.names_apart(used)
        for number, symbol in names.items():
            self._rewrite(number, "symbol", symbol)
        if names:
            renamed = list(dict.fromkeys(names.values()))
            self.warnings.append(Fault(phrase("file.basket.kept_apart", symbols=first_few(renamed))))
        foreign = dict.fromkeys(
            names.get(row.number, row["symbol"]) for row in used if listings.is_outside_toronto(row)
        )
        if foreign:
            self.warnings.append(Fault(phrase("file.basket.foreign", symbols=first_few(list(foreign)))))

    def _rewrite(self, row: int, name: str, text: str) -> None:
        self._ledger.rewritten.setdefault(row, {})[self._columns.places[name]] = text
