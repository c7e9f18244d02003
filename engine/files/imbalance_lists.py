"""TSX's published list of imbalances."""

from functools import partial

from engine.files.cells import read_price, read_qty, read_text, word_reader
from engine.files.columns import Columns
from engine.files.faults import Fault
from engine.files.limits import MOST_SYMBOLS
from engine.files.tables import Progress, Table, header_names, name_of
from engine.model.phrases import phrase
from engine.simulation.real_day import PublishedImbalance

NAMES = header_names(
    {
        "symbol": "ticker,symbole,titre",
        "side": "imbalance side,sens,cote,cote du desequilibre,sens du desequilibre",
        "qty": "imbalance size,imbalance qty,imbalance quantity,imbalance volume,imbalance,size,quantity,shares,"
        "quantite,volume,desequilibre,volume du desequilibre,taille du desequilibre",
        "reference": "imbalance reference price,reference price,ref price,cours de reference,prix de reference",
        "date": "moc date,trade date,jour",
    }
)
_read_side = word_reader({"buy": "b,achat,a,acheteur", "sell": "s,vente,v,vendeur", "none": "na,no imbalance,aucun"})


def is_imbalance_list(table: Table) -> bool:
    return "reference" in (name_of(header, NAMES) for header in table.header)


def read_imbalances(table: Table, progress: Progress) -> tuple[list[PublishedImbalance], list[Fault]]:
    """The rows, and the warnings. Raises FileError with every fault."""
    columns = Columns(table, NAMES)
    columns.require("symbol", "side", "qty", "reference")
    found: dict[str, PublishedImbalance] = {}
    first_date = None
    for _ in columns.blocks(progress):
        for row, symbol, side, qty, reference, date in zip(
            columns.numbers,
            columns.read("symbol", read_text, ""),
            columns.read("side", _read_side, "none"),
            columns.read("qty", partial(read_qty, file_mark=lambda: columns.decimal_mark)),
            columns.read("reference", partial(read_price, file_mark=lambda: columns.decimal_mark)),
            columns.read("date", read_text),
            strict=True,
        ):
            first_date = first_date or date
            if date and date != first_date:
                columns.fault(phrase("file.several_dates", value=date, first=first_date), row, "date")
            elif not symbol:
                columns.warnings.append(
                    Fault(phrase("file.row_without_symbol"), row, table.label(columns.places["symbol"]))
                )
            elif symbol in found:
                columns.fault(phrase("file.symbol_twice", symbol=symbol), row, "symbol")
            elif len(found) >= MOST_SYMBOLS:
                columns.fault(phrase("file.too_many_symbols", most=MOST_SYMBOLS), row, "symbol")
            elif qty is None or qty < 0:
                columns.fault(phrase("file.imbalance_size"), row, "qty")
            elif reference is None or reference <= 0:
                columns.fault(phrase("file.not_positive"), row, "reference")
            elif qty and side == "none":
                columns.fault(phrase("file.imbalance_side"), row, "side")
            else:
                found[symbol] = PublishedImbalance(symbol, side if qty else None, qty, reference)
    if not found and not columns.faults:
        columns.fault(phrase("file.no_rows"), None)
    columns.finish()
    return list(found.values()), columns.warnings
