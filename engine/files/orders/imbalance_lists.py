"""TSX's published list of imbalances."""

from engine.files.faults import Fault
from engine.files.limits import MOST_SYMBOLS
from engine.files.orders import order_words
from engine.files.tables.cells import read_symbol, read_text, word_reader
from engine.files.tables.column_names import ColumnMap
from engine.files.tables.columns import Columns
from engine.files.tables.headers import folded_header, header_names, name_of
from engine.files.tables.ledger import RowLedger
from engine.files.tables.table import Progress, Table
from engine.model.phrases import phrase
from engine.model.prices import MIN_PRICE
from engine.simulation.real_day import PublishedImbalance

# Each column, with its other headers between commas.
COLUMNS = {
    "symbol": "ticker,symbole,titre",
    "side": "imbalance side,sens,cote,cote du desequilibre,sens du desequilibre",
    "qty": "imbalance size,imbalance qty,imbalance quantity,imbalance volume,imbalance,size,quantity,shares,"
    "quantite,volume,desequilibre,volume du desequilibre,taille du desequilibre",
    "reference": "imbalance reference price,reference price,ref price,price,prix,cours,"
    "cours de reference,prix de reference",
    "date": "moc date,trade date,jour",
}
NAMES = header_names(COLUMNS)
_NEEDED_COLUMNS = ("symbol", "side", "qty", "reference")
_read_side = word_reader({"buy": "b,achat,a,acheteur", "sell": "s,vente,v,vendeur", "none": "na,no imbalance,aucun"})


def is_imbalance_list(table: Table) -> bool:
    """Whether the header speaks of an imbalance, or of a reference price.

    An order file may call its ids Reference too, so that word counts only in a table with no time or type column.
    """
    titles = {folded_header(header) for header in table.header if name_of(header, NAMES)}
    if any("imbalance" in title or "desequilibre" in title for title in titles):
        return True
    like_orders = any(name_of(header, order_words.NAMES) in ("time", "type") for header in table.header)
    return not like_orders and any("ref" in title for title in titles)


def read_imbalances(
    table: Table, progress: Progress, chosen: ColumnMap | None = None, ledger: RowLedger | None = None
) -> tuple[list[PublishedImbalance], list[Fault]]:
    """Returns the imbalances and the warnings. Raises FileError with every fault."""
    columns = Columns(table, NAMES, chosen, ledger=ledger)
    for name in _NEEDED_COLUMNS:
        if name not in columns.places:
            columns.lacks(name)
    read_qty = columns.qty_reader("qty")
    read_price = columns.price_reader("reference")
    if columns.in_lots:
        columns.fault(phrase("file.unit.not_shares"), table.header_row, "qty")
    columns.raise_faults()
    imbalances: dict[str, PublishedImbalance] = {}
    first_date = None
    for block in columns.blocks(progress):
        for row, symbol, side, qty, reference, date in zip(
            block.numbers,
            block.read("symbol", read_symbol, blank=""),
            block.read("side", _read_side, blank="none"),
            block.read("qty", read_qty),
            block.read("reference", read_price),
            block.read("date", read_text),
            strict=True,
        ):
            first_date = first_date or date
            if date and date != first_date:
                columns.fault(phrase("file.several_dates", value=date, first=first_date), row, "date")
            elif not symbol:
                columns.warn(phrase("file.row_without_symbol"), row, "symbol")
                columns.ledger.rule_out(row, "blank_symbol")
            elif symbol in imbalances:
                columns.fault(phrase("file.symbol_twice", symbol=symbol), row, "symbol")
            elif len(imbalances) >= MOST_SYMBOLS:
                columns.fault(phrase("file.too_many_symbols", most=MOST_SYMBOLS), row, "symbol")
            elif qty is None or qty < 0:
                columns.fault(phrase("file.imbalance_size"), row, "qty")
            elif reference is None or reference < MIN_PRICE:
                columns.fault(phrase("file.not_positive"), row, "reference")
            elif qty and side == "none":
                columns.fault(phrase("file.imbalance_side"), row, "side")
            else:
                imbalances[symbol] = PublishedImbalance(symbol, side if qty else None, qty, reference)
    if not imbalances and not columns.faults:
        columns.lacks_rows()
    columns.raise_faults()
    return list(imbalances.values()), columns.all_warnings()
