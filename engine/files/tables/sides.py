"""Buy and sell as brokers write them: in words, in codes, or as the sign of the quantity."""

from typing import Literal

from engine.files.faults import BadValue
from engine.files.tables.cells import folded, word_reader

WrittenSide = Literal["buy", "sell", "short", "both"]  # a cross has both sides

_WORDS: dict[WrittenSide, str] = {
    "buy": "b,achat,acheter,acheteur,a,bid,bot,bought,by,purchase,achete,long,buy long,buy to open,bto,"
    "cover,covr,cov,buy to cover,buy cover,btc,bc,buy to close,rachat,couverture,achat de couverture",
    "sell": "s,vente,vendre,vendeur,v,ask,offer,sld,sold,sl,sale,vendu,sell long,long sell,sell to close,stc",
    "short": "ss,sell short,short sell,short sale,decouvert,a decouvert,vente a decouvert,vendre a decouvert,vad,"
    "sshort,shrt,sht,sold short,sell to open,sto,short exempt,sell short exempt,sse,ssx,sshortx",
    "both": "cross,les deux",
}
_CODES: dict[str, WrittenSide] = {
    **dict.fromkeys(("1", "+1", "+"), "buy"),
    **dict.fromkeys(("2", "-1", "−1"), "sell"),
    **dict.fromkeys(("5", "6"), "short"),
}
_read_word = word_reader(_WORDS)
# The words that show a column to hold sides. A lone "a" may as well mean add or amend.
_ONE_SIDED_WORDS = ",".join(["buy,sell,short", _WORDS["buy"], _WORDS["sell"], _WORDS["short"]])
_SURE_WORDS = set(map(folded, _ONE_SIDED_WORDS.split(","))) - {"a"}
_LONGEST_WORD = 40

# Headers that say nothing by themselves, and under which brokers put the side.
_SIDE_HOLDERS = (
    "action,instruction,operation,type,order,ordre,order type,type d'ordre,activity,order action,trade,trade type,"
    "transaction,transaction type,trans type,activity type,type de transaction,type d'operation,activite"
)
SIDE_HOLDERS = frozenset(map(folded, _SIDE_HOLDERS.split(",")))


def read_side(text: str) -> WrittenSide:
    """Reads a side that is written as a word, as FIX's code, or as 1 or -1."""
    return _CODES.get(text) or _read_word(text)


def is_side_word(cell: str) -> bool:
    """Whether the cell is surely a side. A code does not count, nor a word that could be an action or a type."""
    return folded(cell[:_LONGEST_WORD]) in _SURE_WORDS


def signed(side: WrittenSide | None, qty: int) -> tuple[WrittenSide | None, int]:
    """Returns the side and the positive number of shares.

    A negative quantity is a sale, so with a buy it raises BadValue.
    """
    if qty >= 0:
        return side, qty
    if side == "buy":
        raise BadValue("file.negative_buy")
    return side or "sell", -qty
