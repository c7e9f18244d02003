"""The columns that let an order file stand alone, such as its rulebook or a symbol's previous close."""

from collections.abc import Sequence
from typing import Any

from engine.files.faults import BadValue
from engine.files.orders.order_words import SETTINGS
from engine.files.run_settings import SYMBOL_COLUMNS
from engine.files.tables.columns import Columns, EntryBlock
from engine.model.phrases import phrase
from engine.model.prices import DOLLAR, MIN_PRICE, Price
from engine.model.rulebooks import Instrument

_NO_SYMBOL = ""


class SettingColumns:
    """Reads the settings. One filled cell sets a symbol's value or the whole file's; two that differ are a fault."""

    def __init__(self, columns: Columns) -> None:
        self._columns = columns
        self._read_price = columns.price_reader("prev_close")
        self._values: dict[tuple[str, str], Any] = {}  # by symbol and column

    def read_block(self, block: EntryBlock, symbols: Sequence[str]) -> None:
        for name in self._columns.places:
            if name in SETTINGS and any(block.cells(name)):
                self._read_column(name, block, symbols)

    def _read_column(self, name: str, block: EntryBlock, symbols: Sequence[str]) -> None:
        read = self._read_prev_close if name == "prev_close" else SETTINGS[name]
        for row, symbol, value in zip(block.numbers, symbols, block.read(name, read), strict=True):
            if value is None:
                continue
            owner = symbol if name in SYMBOL_COLUMNS else _NO_SYMBOL
            first_value = self._values.setdefault((owner, name), value)
            if value != first_value:
                self._columns.fault(phrase("file.setting_differs"), row, name)

    def _read_prev_close(self, text: str) -> Price:
        price = self._read_price(text)
        if price < MIN_PRICE:
            raise BadValue("file.not_positive")
        return price

    def give_symbol(self, symbol: str) -> None:
        """Assigns to `symbol` the settings, such as a previous close, that were on rows with no symbol."""
        values = {}
        for (owner, name), value in self._values.items():
            lacks_symbol = name in SYMBOL_COLUMNS and owner == _NO_SYMBOL
            new_owner = symbol if lacks_symbol else owner
            values[new_owner, name] = value
        self._values = values

    def names(self) -> list[str]:
        """Returns the names of the setting columns that had a value."""
        return list(dict.fromkeys(name for _, name in self._values))

    def of_file(self) -> dict[str, Any]:
        """Returns the settings that apply to the whole file, by name."""
        return {name: value for (_, name), value in self._values.items() if name not in SYMBOL_COLUMNS}

    def has_prev_close(self, symbol: str) -> bool:
        return (symbol, "prev_close") in self._values

    def instrument(self, symbol: str, first_price: Price | None) -> Instrument:
        """Returns the symbol's instrument.

        If the file gives no previous close, the first price stands in, or else a placeholder of $1.
        """
        return Instrument(
            symbol,
            prev_close=self._values.get((symbol, "prev_close"), first_price or DOLLAR),
            kind=self._values.get((symbol, "instrument_kind"), "equity"),
            board_lot=self._values.get((symbol, "board_lot")),
        )
