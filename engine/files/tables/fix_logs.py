"""A FIX log as a table of its new orders, cancels and amends. Where a line holds one message, rows are its lines."""

import re
from collections import Counter
from collections.abc import Iterator

from engine.files.faults import Fault, printable, refusal
from engine.files.limits import MOST_LISTED_ALIKE, MOST_ROWS
from engine.files.tables.table import Row, Table
from engine.model.commands import CLOSING_TYPES
from engine.model.phrases import phrase

Message = dict[str, str]  # by tag

_SOH = "\x01"
_WRITTEN_SOH = re.compile(r"\^A|<SOH>|\[SOH\]|SOH(?=\d+=)|\\x01|\\u0001|\\001|&#x?0?1;")
_DELIMITER = re.compile(r"(?<!\d)35=[A-Za-z0-9]{1,2}((?:[^\w=]|_){1,4})\d{1,5}=")
_FIRST_TAG = re.compile(r"(?<!\d)\d{1,5}=")
_BEGIN = re.compile(r"(?=8=FIX)")
_TYPE = re.compile(r"(?<!\d)(?=35=)")
_ZEROS = re.compile(r"\.0*$|(?<=\.\d\d)0+$")
_HEADER = [
    "TransactTime (UTC)", "MsgType", "ClOrdID", "Symbol", "Side", "OrdType", "OrderQty", "Price", "TimeInForce",
    "MaxFloor", "MinQty", "ExecBroker",
]  # fmt: skip
_ACTIONS = {"D": "new", "F": "cancel", "G": "amend"}
_WORDS = {
    "54": {"1": "buy", "2": "sell", "5": "short", "6": "short"},
    "40": {"1": "market", "2": "limit", "5": "moc", "B": "loc"},
    "59": {"0": "day", "1": "gtc", "3": "ioc", "4": "fok", "6": "gtd", "7": "close"},
}
_PEGS = {"M": "peg_mid", "R": "peg_primary", "P": "peg_market"}  # by ExecInst
_AMENDABLE = ("38", "44", "111", "110")


def is_fix_log(text: str) -> bool:
    return bool(_DELIMITER.search(_WRITTEN_SOH.sub(_SOH, text[:100_000])))


def table_of_fix_log(text: str, file: str, encoding: str) -> Table:
    log = _Log()
    rows = list[Row]()
    for message in _messages(text):
        rows.append(log.row(message) if "35" in message else [])
        if len(rows) > MOST_ROWS:
            raise refusal(file, "file.too_many_rows", most=MOST_ROWS)
    if not any(rows):
        raise refusal(file, "file.fix.no_orders")
    header = _HEADER
    if not any(row[0] for row in rows if row):
        header = header[1:]
        rows = [row[1:] for row in rows]
    return Table(file, rows.__iter__, len(rows), 0, header, encoding, warnings=log.warnings())


def _messages(text: str) -> Iterator[Message]:
    """An empty one for each line that has none."""
    text = _WRITTEN_SOH.sub(_SOH, text)
    if (found := _DELIMITER.search(text)) and "\n" in found[1]:  # one field a line
        text = (_BEGIN if "8=FIX" in text else _TYPE).sub("\n", re.sub(r"[\s\x01|]*\n\s*", _SOH, text)).lstrip("\n")
    for line in text.split("\n"):
        parts = _BEGIN.split(line)[1:] or [line]
        for part in parts:
            delimiter = _DELIMITER.search(part)
            first = _FIRST_TAG.search(part)
            if not delimiter or not first:
                yield {}
                continue
            # Only before a tag is it a delimiter, so that RY CN survives a log with spaces.
            fields = re.split(rf"{re.escape(delimiter[1])}(?=\d{{1,5}}=)", part[first.start() :])
            fields[-1] = fields[-1].rstrip(delimiter[1] + ' "')
            yield {tag: value.strip() for tag, _, value in (field.partition("=") for field in reversed(fields))}


def _word(message: Message, tag: str) -> str:
    """A code that we do not take stays as 40=3, for the fault to quote."""
    return _WORDS[tag].get(message[tag], f"{tag}={message[tag]}") if tag in message else ""


def _number(message: Message, tag: str) -> str:
    """100.000 could be read as thousands, and engines send a zero for a size that is not set."""
    text = _ZEROS.sub("", message.get(tag, ""))
    return "" if text == "0" and tag in ("110", "111") else text


def _type(message: Message) -> str:
    if message.get("40") == "A":  # FIX 4.2's "on close"
        return "loc" if _number(message, "44").strip("0") else "moc"
    pegs = [_PEGS[each] for each in message.get("18", "").split() if each in _PEGS]
    return pegs[0] if message.get("40") == "P" and pegs else _word(message, "40")


class _Log:
    """Each cancel and replace has a new ClOrdID, so the chain is followed back to the order's first."""

    def __init__(self) -> None:
        self._sent: dict[tuple[str, str], tuple[str, Message]] = {}  # by sender and ClOrdID: the id, and the terms
        self._senders: dict[str, str] = {}  # who first used each id
        self._by_order_id: dict[str, str] = {}
        self._filled: dict[tuple[str, str], int] = {}  # by the one reported to, and the ClOrdID
        self._skipped: Counter[str] = Counter()
        self._unread: set[str] = set()

    def warnings(self) -> list[Fault]:
        kinds = ", ".join(printable(kind, 10) for kind in list(self._skipped)[:MOST_LISTED_ALIKE])
        found = [phrase("file.fix.skipped", count=self._skipped.total(), kinds=kinds)] if self._skipped else []
        found += [phrase("file.fix.unread", tags=", ".join(sorted(self._unread)))] if self._unread else []
        return [Fault(cause) for cause in found]

    def row(self, message: Message) -> Row:
        kind = message["35"]
        sender = message.get("49", "")
        own = message.get("11", "")
        resent = "Y" in (message.get("43"), message.get("97")) and (sender, own) in self._sent
        if kind not in _ACTIONS or resent:
            self._skipped["43=Y" if kind in _ACTIONS else f"35={kind}"] += 1
            if kind == "8":
                self._note_report(message)
            return []
        time = message.get("60") or message.get("52", "")
        if kind == "D":
            id = own if not own or self._senders.setdefault(own, sender) == sender else f"{sender}:{own}"
            self._sent[sender, own] = id, message
            self._unread |= message.keys() & ({"211"} if message.get("40") == "P" else {"18"})
            qty, price, *sizes = (_number(message, tag) for tag in _AMENDABLE)
            terms = [_word(message, "54"), _type(message), qty, price, _word(message, "59"), *sizes]
            return [time, "new", id, self._symbol(message), *terms, message.get("76", "")]
        earlier = message.get("41") or self._by_order_id.get(message.get("37", ""), own)
        id, before = self._sent.get((sender, earlier), (earlier, {}))
        self._sent[sender, own] = id, before | {tag: message[tag] for tag in _AMENDABLE if tag in message}
        # A replace says everything again. What it leaves unchanged must stay blank, or filled shares would come back.
        qty, price, *sizes = (
            _number(message, tag) if kind == "G" and _number(message, tag) != _number(before, tag) else ""
            for tag in _AMENDABLE
        )
        filled = self._filled[sender, own] = self._filled.get((sender, earlier), 0)
        if filled and qty.isdecimal() and len(qty) < 20:
            qty = str(max(0, int(qty) - filled))  # OrderQty counts the filled shares too
        # An amend changes neither, but one that asks for the close has to be warned of.
        type = _type(message) if _type(message) in CLOSING_TYPES else ""
        terms = ["", type, qty, price, "close" if _word(message, "59") == "close" else "", *sizes]
        return [time, _ACTIONS[kind], id, self._symbol(before) or self._symbol(message), *terms, ""]

    def _note_report(self, report: Message) -> None:
        own = report.get("11", "")
        filled = _number(report, "14")
        if "37" in report:
            self._by_order_id[report["37"]] = own
        if filled.isdecimal() and len(filled) < 20:
            self._filled[report.get("56", ""), own] = int(filled)

    @staticmethod
    def _symbol(message: Message) -> str:
        return ".".join(filter(None, (message.get("55"), message.get("65"))))
