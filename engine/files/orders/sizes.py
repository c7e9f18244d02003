"""Which column gives a basket's sizes. A sheet may have holdings, targets, trades and volumes side by side."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from decimal import Decimal
from functools import cached_property
from itertools import islice
from typing import Literal, NamedTuple

from engine.files.tables.cells import figure_in, folded, is_readable, trimmed
from engine.files.tables.column_names import ColumnNames
from engine.files.tables.headers import LOTS, MONEY, MULTIPLES, header_words, remark_words
from engine.files.tables.sides import read_side
from engine.files.tables.table import Row, Table

# A "trade" says that it counts shares. A "difference" may as well be in dollars, and a "change" may be the price's.
SizeKind = Literal["shares", "held", "target", "trade", "difference", "change", "volume", "amount"]


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


_SHARES = _words("share shares shs qty quantity unit units size actions titres parts quantite qte nombre nb unites")
_FILLERS = (
    _words("of de d du des a to in en the or ou s no number total net par face nominal index") | LOTS | set(MULTIPLES)
)
_POSITION = _words("held holding holdings position positions pos owned detenu detenus detenue detenues detention")
_HELD = _POSITION | _words(
    "current curr existing old balance open basket portfolio actual actuel actuels actuelle actuelles avoir avoirs "
    "portefeuille"
)
_TARGET = _words(
    "target tgt new proposed desired model final pro forma cible cibles vise visee visees nouvelle nouveau"
)
_BEFORE = _words("pre before avant")
_AFTER = _words("post after apres")
_BUYING = _words("buy acheter achat")
_SELLING = _words("sell vendre vente")
_TRADE = _words("trade trades order ordre negocier transiger transaction rebalance rebal") | _BUYING | _SELLING
_DIFFERENCE = _words("difference diff adjustment ajustement")
_CHANGE = _words("change chg delta ecart variation variance")
_KNOWN = _SHARES | _FILLERS | _HELD | _TARGET | _BEFORE | _AFTER | _TRADE | _DIFFERENCE | _CHANGE
_OTHER_UNITS = _words("% pct percent weight wt wgt value mv amount allocation poids ponderation valeur montant") | MONEY
_WHOLE_TITLES: dict[str, SizeKind] = {
    **dict.fromkeys(("sharesheld", "currentshares"), "held"),
    **dict.fromkeys(("sharesparvalue", "parvalueshares", "sharesprincipalamount"), "shares"),
    **dict.fromkeys(("amount", "montant"), "amount"),
    "targetshares": "target",
    "volume": "volume",
}

_ROWS_COMPARED = 2_000
_MOSTLY = 0.8  # of the rows; the rest may be cash and totals
_LOT_ROUNDING = 100  # shares by which a trade may differ from the target less the holding
_HIGHEST_SIDE_CODE = 6
_FEWEST_RANKS = 3
_SAME_VALUE = Decimal("0.01")


class SizeColumns(NamedTuple):
    names: dict[int, str]  # by place: qty, or else held and target
    doubtful: Sequence[int] = ()  # the places among which the user must choose
    is_rebalance: bool = False  # whether the sizes are changes to holdings that the sheet also gives


def size_kind(header: str) -> SizeKind | None:
    """Returns what a header says its numbers are, or None unless it is all about a number of shares."""
    words = set(header_words(header))
    remark = remark_words(header)
    if kind := _WHOLE_TITLES.get(folded(header)):
        return kind
    if words - remark == {"volume"}:
        return "volume"
    counts_shares = bool(words & _SHARES)
    is_a_serial_number = not counts_shares and ("#" in header or words & {"no", "number"})
    if words & _OTHER_UNITS or not words - remark <= _KNOWN or is_a_serial_number:
        return None
    if words & _BEFORE:
        return "held"
    if words & _AFTER:
        return "target"
    if words & (_TRADE | _DIFFERENCE | _CHANGE):
        says_to_trade = words & _TRADE and words & {"to", "a"}
        if counts_shares or says_to_trade:
            return "trade"
        return "change" if words & _CHANGE else "difference"
    if words & _TARGET:
        return "target"
    if words & _HELD:
        return "held"
    return "shares" if counts_shares else None


def counts_sales(header: str) -> bool:
    """Whether the header is one such as "Shares to sell"."""
    words = set(header_words(header))
    return bool(words & _SELLING) and not words & _BUYING


def holds_sizes(table: Table, place: int) -> bool:
    """Whether most of the column's first cells are numbers, and not percentages or the codes for sides."""
    cells = table.sample(place)
    numbers = [number for cell in cells if "%" not in cell and (number := figure_in(cell)) is not None]
    is_side = set(header_words(table.header[place])) <= _BUYING | _SELLING
    if is_side and all(abs(number) <= _HIGHEST_SIDE_CODE for number in numbers):
        return False
    return 2 * len(numbers) > sum(1 for cell in cells if any(map(str.isalnum, cell)))


def size_columns(table: Table, names: ColumnNames, free: Collection[int]) -> SizeColumns:
    """Chooses among the `free` places. `names` has the other columns, with a plain quantity as `qty`."""
    return _SizeFinder(table, names, free).find()


class _SizeFinder:
    def __init__(self, table: Table, names: ColumnNames, free: Collection[int]) -> None:
        self._table = table
        self._names = names
        self._free = free
        self._has_sides = "side" in names
        self._places: defaultdict[SizeKind | None, list[int]] = defaultdict(list)
        for place in free:
            kind = size_kind(table.header[place])
            if names[place] == "qty":
                self._places["shares"].append(place)
            elif kind == "shares" and "qty" in names:
                continue
            elif holds_sizes(table, place) and self._fits(kind, place):
                self._places[kind].append(place)

    def _fits(self, kind: SizeKind | None, place: int) -> bool:
        """A header that does not say shares must be borne out: a Target may be a price, and a Position a rank."""
        if kind not in ("held", "target", "difference", "change") or self._has_word(place, _SHARES):
            return True
        numbers = [number for number in self._figures(place) if number is not None]
        if kind == "held" and self._says_shares(place):
            return len(numbers) < _FEWEST_RANKS or numbers != list(range(1, len(numbers) + 1))
        return sum(1 for number in numbers if number % 1 == 0) >= _MOSTLY * len(numbers)

    def _has_word(self, place: int, words: frozenset[str]) -> bool:
        return not words.isdisjoint(header_words(self._table.header[place]))

    def _says_shares(self, place: int) -> bool:
        """Whether the header rules out dollars, as Current and Target alone do not."""
        return self._names[place] == "qty" or self._has_word(place, _SHARES | _POSITION)

    def find(self) -> SizeColumns:
        places = self._places
        holdings = places["held"] or places["shares"]
        if holdings and places["target"]:
            return self._of_rebalance(holdings[0], places["target"][0])
        places["held"] = list(filter(self._says_shares, places["held"]))
        holdings = places["held"] or places["shares"]
        if len(places["trade"]) == 1:
            return SizeColumns({places["trade"][0]: "qty"}, is_rebalance=bool(holdings))
        if len(places["difference"]) == 1 and self._candidates() == places["difference"]:
            return SizeColumns({places["difference"][0]: "qty"})
        places["difference"] += filter(self._may_count_shares, places["change"])
        if places["trade"] or places["difference"] or places["target"]:
            return self._ask()
        if holdings:
            return self._of_holdings()
        return self._of_vague_column()

    def _of_rebalance(self, held: int, target: int) -> SizeColumns:
        places = self._places
        named = [*places["trade"], *places["difference"], *(place for place in places["shares"] if place != held)]
        if not any(map(self._says_shares, [held, target, *named])):
            return self._ask()
        for place in [*named, *places["change"]]:
            if self._is_difference(place, held, target, within=_LOT_ROUNDING):
                return SizeColumns({place: "qty"}, is_rebalance=True)
        for place in places[None]:
            if self._is_difference(place, held, target, within=1):
                return SizeColumns({place: "qty"}, is_rebalance=True)
        if named or len(places["held"]) > 1 or len(places["target"]) > 1:
            return self._ask()
        if not places["held"] and self._are_trades(held, target):
            return SizeColumns({held: "qty"})
        is_plain = self._says_shares(target) and (places["held"] or not self._has_sides)
        return SizeColumns({held: "held", target: "target"}, is_rebalance=True) if is_plain else self._ask()

    def _of_holdings(self) -> SizeColumns:
        shares = self._places["shares"]
        held = self._places["held"]
        first = (shares or held)[0]
        are_trades = self._has_sides or self._has_negatives(first)
        if shares and are_trades:
            return SizeColumns(dict.fromkeys(shares, "qty"), is_rebalance=bool(held))
        rivals = [place for place in held if self._figures(place) != self._figures(first)]
        if rivals or (not are_trades and self._rebalances_in_another_unit()):
            return self._ask()
        return SizeColumns(dict.fromkeys(shares or [first], "qty"))

    def _of_vague_column(self) -> SizeColumns:
        """A lone Volume is the size only in a list of trades, and an Amount only if the values show it to be shares."""
        for place in self._places["amount"]:
            if self._times_price_is_value(place):
                return SizeColumns({place: "qty"})
        volumes = self._places["volume"]
        rivals = [*self._places["amount"], *filter(self._may_count_shares, self._places[None])] if volumes else []
        if volumes and not rivals and (self._has_sides or self._has_negatives(volumes[0])):
            return SizeColumns({volumes[0]: "qty"})
        return SizeColumns({}, doubtful=[*rivals, *volumes] or self._places["amount"])

    def _candidates(self) -> list[int]:
        kinds: tuple[SizeKind, ...] = ("trade", "difference", "shares", "held", "target")
        return [place for kind in kinds for place in self._places[kind]]

    def _ask(self) -> SizeColumns:
        return SizeColumns({}, doubtful=self._candidates())

    # What the cells show

    @cached_property
    def _rows(self) -> list[Row]:
        return list(islice(self._table.body(), _ROWS_COMPARED))

    def _cells(self, place: int) -> list[str]:
        return [trimmed(row[place]) if place < len(row) else "" for row in self._rows]

    def _figures(self, place: int) -> list[Decimal | None]:
        return [figure_in(cell) for cell in self._cells(place)]

    def _has_negatives(self, place: int) -> bool:
        return any(number and number < 0 for number in self._figures(place))

    def _may_count_shares(self, place: int) -> bool:
        """Whether the numbers are whole and large, as a price's change or a row's number is not."""
        numbers = [abs(number) for number in self._figures(place) if number]
        are_whole = all(number % 1 == 0 for number in numbers)
        return are_whole and max(numbers, default=0) >= max(_LOT_ROUNDING, len(self._rows) + 1)

    def _gaps(self, held: int, target: int) -> list[Decimal | None]:
        """Returns each row's target less its holding, or None if it has no target."""
        pairs = zip(self._figures(held), self._figures(target), strict=True)
        return [None if wanted is None else wanted - (owned or 0) for owned, wanted in pairs]

    def _is_difference(self, place: int, held: int, target: int, within: int) -> bool:
        agreements = []
        for gap, trade in zip(self._gaps(held, target), self._figures(place), strict=True):
            if gap is None or not (gap or trade):
                continue
            trade = trade or Decimal(0)
            if self._has_sides:
                trade = trade.copy_sign(gap)
            if trade * gap < 0:
                return False
            agreements.append(abs(trade - gap) < within)
        return bool(agreements) and sum(agreements) >= _MOSTLY * len(agreements)

    def _are_trades(self, shares: int, target: int) -> bool:
        """Whether some row's side goes against its target, as it could not if `shares` were holdings."""
        if not self._has_sides:
            return False
        if not self._says_shares(target) and folded(self._table.header[shares]) == "qty":
            return True  # the basket is in Close Call's own form
        for gap, side in zip(self._gaps(shares, target), self._cells(self._names.index("side")), strict=True):
            if gap and is_readable(read_side, side) and (gap > 0) != (read_side(side) == "buy"):
                return True
        return False

    def _rebalances_in_another_unit(self) -> bool:
        """Whether there is a target or a trade in percent or in dollars, so that the shares are only what is held."""
        for place in self._free:
            words = set(header_words(self._table.header[place]))
            if not words & _OTHER_UNITS or not words <= _KNOWN | _OTHER_UNITS:
                continue
            if words & _TARGET or (words & (_TRADE | _DIFFERENCE) and self._has_negatives(place)):
                return True
        return False

    def _times_price_is_value(self, place: int) -> bool:
        if "price" not in self._names or "value" not in self._names:
            return False
        prices = self._figures(self._names.index("price"))
        values = self._figures(self._names.index("value"))
        agreements = [
            abs(abs(size * price / value) - 1) < _SAME_VALUE
            for size, price, value in zip(self._figures(place), prices, values, strict=True)
            if size and price and value
        ]
        return bool(agreements) and sum(agreements) >= _MOSTLY * len(agreements)
