"""Buy and sell as brokers write them: in words, in codes, or as the sign of the quantity."""

from engine.files.faults import BadValue
from engine.files.tables.cells import folded, word_reader

_WORDS = {
    "buy": "b,achat,acheter,acheteur,a,bid,bot,bought,by,purchase,achete,long,buy long,buy to open,bto,"
    "cover,covr,cov,buy to cover,buy cover,btc,bc,buy to close,rachat,couverture,achat de couverture",
    "sell": "s,vente,vendre,vendeur,v,ask,offer,sld,sold,sl,sale,vendu,sell long,long sell,sell to close,stc",
    "short": "ss,sell short,short sell,short sale,decouvert,a decouvert,vente a decouvert,vendre a decouvert,vad,"
    "sshort,shrt,sht,sold short,sell to open,sto,short exempt,sell short exempt,sse,ssx,sshortx",
    "both": "cross,les deux",
}
_CODES = {"1": "buy", "+1": "buy", "+": "buy", "-1": "sell", "−1": "sell", "2": "sell", "5": "short", "6": "short"}
_read_word = word_reader(_WORDS)
_TELLING = {folded(word) for side in ("buy", "sell", "short") for word in (side, *_WORDS[side].split(","))} - {"a"}
# Headers that say nothing by themselves, and under which brokers put the side.
SIDE_HOLDERS = frozenset(
    map(
        folded,
        (
            "action", "instruction", "operation", "type", "order", "ordre", "order type", "type d'ordre", "activity",
            "order action", "trade", "trade type", "transaction", "transaction type", "trans type", "activity type",
            "type de transaction", "type d'operation", "activite",
        ),
    )
)  # fmt: skip


def read_side(text: str) -> str:
    """`buy`, `sell`, `short` or `both`. The codes are FIX's, and 1 and -1."""
    return _CODES.get(text) or _read_word(text)


def is_side_word(cell: str) -> bool:
    """Not a code, nor a word that an action or an order type shares."""
    return folded(cell[:40]) in _TELLING


def signed(side: str | None, qty: int) -> tuple[str | None, int]:
    """The side and the shares. A negative quantity is a sale, so with a buy it raises BadValue."""
    if qty >= 0:
        return side, qty
    if side == "buy":
        raise BadValue("file.negative_buy")
    return side or "sell", -qty
