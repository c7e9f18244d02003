"""A FIX log as a table of its new orders, cancels and amends. Where a line holds one message, rows are its lines."""

import re
from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

from engine.files.faults import Fault, printable, refusal
from engine.files.limits import MOST_LISTED_ALIKE, MOST_ROWS
from engine.files.tables.fix_messages import Message, fix_messages
from engine.files.tables.table import Row, Table
from engine.model.commands import CLOSING_TYPES
from engine.model.phrases import phrase

# The tags, by their names in the FIX standard.
_CL_ORD_ID = "11"
_CUM_QTY = "14"
_EXEC_INST = "18"
_MSG_SEQ_NUM = "34"
_MSG_TYPE = "35"
_ORDER_ID = "37"
_ORDER_QTY = "38"
_ORD_STATUS = "39"
_ORD_TYPE = "40"
_ORIG_CL_ORD_ID = "41"
_POSS_DUP_FLAG = "43"
_PRICE = "44"
_REF_SEQ_NUM = "45"
_SECURITY_ID = "48"
_SENDER_COMP_ID = "49"
_SENDING_TIME = "52"
_SIDE = "54"
_SYMBOL = "55"
_TARGET_COMP_ID = "56"
_TIME_IN_FORCE = "59"
_TRANSACT_TIME = "60"
_SYMBOL_SFX = "65"
_EXEC_BROKER = "76"
_POSS_RESEND = "97"
_MIN_QTY = "110"
_MAX_FLOOR = "111"
_EXEC_TYPE = "150"
_SECURITY_EXCHANGE = "207"
_PEG_OFFSET = "211"
_BUSINESS_REJECT_REF_ID = "379"

_AMENDABLE = (_ORDER_QTY, _PRICE, _MAX_FLOOR, _MIN_QTY)
_ACTIONS = {"D": "new", "F": "cancel", "G": "amend"}  # by MsgType
_EXECUTION_REPORT = "8"  # a MsgType
_REJECTS = frozenset({"3", "9", "j"})  # the MsgTypes that refuse a message, a cancel or an amend
_REJECTED = "8"  # an ExecType, and an OrdStatus
_NO_SYMBOL = frozenset({"", "[N/A]", "N/A", "[NA]"})
_ON_CLOSE = "A"  # an OrdType of FIX 4.2
_PEGGED = "P"  # an OrdType
_PEGS = {"M": "peg_mid", "R": "peg_primary", "P": "peg_market"}  # by ExecInst
_WORDS = {
    _SIDE: {"1": "buy", "2": "sell", "5": "short", "6": "short"},
    _ORD_TYPE: {"1": "market", "2": "limit", "5": "moc", "B": "loc"},
    _TIME_IN_FORCE: {"0": "day", "1": "gtc", "3": "ioc", "4": "fok", "6": "gtd", "7": "close"},
}
_TRAILING_ZEROS = re.compile(r"\.0*$|(?<=\.\d\d)0+$")  # 100.000 becomes 100, and 10.2500 becomes 10.25
_MOST_DIGITS = 19


class _FixRow(NamedTuple):
    time: str
    action: str
    id: str
    symbol: str
    side: str
    type: str
    qty: str
    price: str
    tif: str
    display: str
    min_qty: str
    broker: str
    exchange: str


_HEADER = _FixRow(
    time="TransactTime (UTC)",
    action="MsgType",
    id="ClOrdID",
    symbol="Symbol",
    side="Side",
    type="OrdType",
    qty="OrderQty",
    price="Price",
    tif="TimeInForce",
    display="MaxFloor",
    min_qty="MinQty",
    broker="ExecBroker",
    exchange="SecurityExchange",
)


def table_of_fix_log(text: str, file: str, encoding: str) -> Table:
    log = _FixLog(_LogSurvey(fix_messages(text), file))
    rows = [log.row(number, message) for number, message in enumerate(fix_messages(text), 1)]
    if not any(rows):
        raise refusal(file, "file.fix.no_orders")
    header = list(_HEADER)
    has_times = any(row[0] for row in rows if row)  # the time is the first column
    if not has_times:
        header = header[1:]
        rows = [row[1:] for row in rows]
    if not any(row[-1] for row in rows if row):  # the exchange is the last
        header = header[:-1]
        rows = [row[:-1] for row in rows]
    return Table(
        file,
        rows=lambda: iter(rows),
        about_rows=len(rows),
        header_row=0,
        header=header,
        encoding=encoding,
        warnings=log.warnings(),
        refused=log.left_out,
    )


def _word(message: Message, tag: str) -> str:
    """Returns the word for the tag's code. An unknown code is returned as, say, 40=3, for a fault to quote."""
    if tag not in message:
        return ""
    code = message[tag]
    return _WORDS[tag].get(code, f"{tag}={code}")


def _number(message: Message, tag: str) -> str:
    """Returns the tag's number without trailing zeros, since 100.000 could be read as thousands.

    A MinQty or MaxFloor of 0 means that none is set, and gives "".
    """
    text = _TRAILING_ZEROS.sub("", message.get(tag, ""))
    return "" if text == "0" and tag in (_MIN_QTY, _MAX_FLOOR) else text


def _is_whole(number: str) -> bool:
    return number.isdecimal() and len(number) <= _MOST_DIGITS


def _time(message: Message) -> str:
    return message.get(_TRANSACT_TIME) or message.get(_SENDING_TIME, "")


def _ticker(message: Message) -> str:
    if message.get(_SYMBOL, "") in _NO_SYMBOL:
        return ""
    return ".".join(filter(None, (message[_SYMBOL], message.get(_SYMBOL_SFX))))


def _order_type(message: Message) -> str:
    code = message.get(_ORD_TYPE)
    if code == _ON_CLOSE:
        has_limit = _number(message, _PRICE).strip("0") != ""
        return "loc" if has_limit else "moc"
    if code == _PEGGED:
        for instruction in message.get(_EXEC_INST, "").split():
            if instruction in _PEGS:
                return _PEGS[instruction]
    return _word(message, _ORD_TYPE)


def _changes(before: Message, replacement: Message) -> Message:
    """Returns only the numbers that a replace message changes.

    FIX repeats them all, and an amend that repeated the quantity would bring filled shares back.
    """
    numbers = {tag: _number(replacement, tag) for tag in _AMENDABLE}
    return {tag: number for tag, number in numbers.items() if number != _number(before, tag)}


def _is_refusal(message: Message) -> bool:
    if message.get(_MSG_TYPE) == _EXECUTION_REPORT:
        return _REJECTED in (message.get(_EXEC_TYPE), message.get(_ORD_STATUS))
    return message.get(_MSG_TYPE) in _REJECTS


class _LogSurvey:
    """A first pass, for what a log tells only later: which requests were refused, and the ticker of a SecurityID."""

    def __init__(self, messages: Iterable[Message], file: str) -> None:
        self.refused: set[int] = set()  # the messages' numbers
        self._tickers: dict[str, str] = {}  # by SecurityID
        # The latest request's number, by its sender (or a blank, for any), a tag and that tag's value.
        self._requests: dict[tuple[str, str, str], int] = {}
        self._senders: set[str] = set()
        for number, message in enumerate(messages, 1):
            if number > MOST_ROWS:
                raise refusal(file, "file.too_many_rows", most=MOST_ROWS)
            if _SECURITY_ID in message and _ticker(message):
                self._tickers.setdefault(message[_SECURITY_ID], _ticker(message))
            if message.get(_MSG_TYPE) in _ACTIONS:
                self._note_request(number, message)
            elif _is_refusal(message):
                self._note_refusal(message)

    def symbol(self, message: Message) -> str:
        security_id = message.get(_SECURITY_ID, "")
        return _ticker(message) or self._tickers.get(security_id, security_id)

    def _note_request(self, number: int, request: Message) -> None:
        sender = request.get(_SENDER_COMP_ID, "")
        self._senders.add(sender)
        if _may_be_resent(request) and (sender, _CL_ORD_ID, request.get(_CL_ORD_ID)) in self._requests:
            return
        for tag in (_CL_ORD_ID, _MSG_SEQ_NUM):
            if tag in request:
                self._requests[sender, tag, request[tag]] = number
                self._requests["", tag, request[tag]] = number

    def _note_refusal(self, reply: Message) -> None:
        client_id = reply.get(_CL_ORD_ID) or reply.get(_BUSINESS_REJECT_REF_ID)
        target = reply.get(_TARGET_COMP_ID, "")
        if client_id:
            number = self._requests.get((target if target in self._senders else "", _CL_ORD_ID, client_id))
        else:  # each side numbers its own messages, so the reject must be addressed to the sender
            number = self._requests.get((target, _MSG_SEQ_NUM, reply.get(_REF_SEQ_NUM, "")))
        if number:
            self.refused.add(number)


def _may_be_resent(message: Message) -> bool:
    return "Y" in (message.get(_POSS_DUP_FLAG), message.get(_POSS_RESEND))


class _FixLog:
    """Turns messages into rows. Each cancel or replace has a new ClOrdID, which is traced back to the order's first."""

    def __init__(self, survey: _LogSurvey) -> None:
        self.left_out: dict[int, str] = {}  # the reason, by row
        self._survey = survey
        self._refused_ids: set[tuple[str, str]] = set()  # of orders that never stood, by sender and our id
        self._orders: dict[tuple[str, str], tuple[str, Message]] = {}  # by sender and ClOrdID: our id, and its terms
        self._filled: dict[tuple[str, str], int] = {}  # shares, by the order's sender and ClOrdID
        self._first_senders: dict[str, str] = {}  # by ClOrdID
        self._client_ids: dict[str, str] = {}  # ClOrdIDs, by the OrderID that a report gave them
        self._skipped: Counter[str] = Counter()  # by the field that is the reason, such as 35=8
        self._unread_tags: set[str] = set()

    def warnings(self) -> list[Fault]:
        warnings = []
        if self._skipped:
            kinds = ", ".join(printable(kind, most=10) for kind in list(self._skipped)[:MOST_LISTED_ALIKE])
            warnings.append(Fault(phrase("file.fix.skipped", count=self._skipped.total(), kinds=kinds)))
        if self._unread_tags:
            warnings.append(Fault(phrase("file.fix.unread", tags=", ".join(sorted(self._unread_tags)))))
        return warnings

    def row(self, number: int, message: Message) -> Row:
        """Returns the message's row, which is empty unless it is an order, a cancel or an amend."""
        kind = message.get(_MSG_TYPE)
        if kind is None:
            return []
        if kind == _EXECUTION_REPORT:
            self._note_report(message)
        if kind not in _ACTIONS:
            self._skipped[f"{_MSG_TYPE}={kind}"] += 1
            return []
        sender = message.get(_SENDER_COMP_ID, "")
        client_id = message.get(_CL_ORD_ID, "")
        if _may_be_resent(message) and (sender, client_id) in self._orders:
            self._skipped[f"{_POSS_DUP_FLAG}=Y"] += 1
            return []
        action = _ACTIONS[kind]
        is_refused = number in self._survey.refused
        if action == "new":
            row = self._new_order(message, sender, client_id, is_refused=is_refused)
        else:
            row = self._cancel_or_amend(action, message, sender, client_id, is_refused=is_refused)
        if is_refused:
            self.left_out[number] = "refused"
        elif (sender, row.id) in self._refused_ids:
            self.left_out[number] = "of_left_out"
        return list(row)

    def _new_order(self, message: Message, sender: str, client_id: str, *, is_refused: bool) -> _FixRow:
        first_sender = self._first_senders.setdefault(client_id, sender)
        is_another_senders_id = client_id != "" and first_sender != sender
        id = f"{sender}:{client_id}" if is_another_senders_id else client_id
        if not is_refused:
            self._refused_ids.discard((sender, id))
            self._orders[sender, client_id] = (id, message)
        elif (sender, client_id) not in self._orders:  # one that is refused as a duplicate leaves the first standing
            self._refused_ids.add((sender, id))
            self._orders[sender, client_id] = (id, message)
        unread_tag = _PEG_OFFSET if message.get(_ORD_TYPE) == _PEGGED else _EXEC_INST
        if unread_tag in message:
            self._unread_tags.add(unread_tag)
        return _FixRow(
            time=_time(message),
            action="new",
            id=id,
            symbol=self._survey.symbol(message),
            side=_word(message, _SIDE),
            type=_order_type(message),
            qty=_number(message, _ORDER_QTY),
            price=_number(message, _PRICE),
            tif=_word(message, _TIME_IN_FORCE),
            display=_number(message, _MAX_FLOOR),
            min_qty=_number(message, _MIN_QTY),
            broker=message.get(_EXEC_BROKER, ""),
            exchange=message.get(_SECURITY_EXCHANGE, ""),
        )

    def _cancel_or_amend(
        self, action: str, message: Message, sender: str, client_id: str, *, is_refused: bool
    ) -> _FixRow:
        earlier_id = message.get(_ORIG_CL_ORD_ID) or self._client_ids.get(message.get(_ORDER_ID, ""), client_id)
        id, before = self._orders.get((sender, earlier_id), (earlier_id, {}))
        filled = self._filled.get((sender, earlier_id), 0)
        after = before | {tag: message[tag] for tag in _AMENDABLE if tag in message}
        self._orders[sender, client_id] = (id, before if is_refused else after)
        self._filled[sender, client_id] = filled

        changes = _changes(before, message) if action == "amend" else {}
        qty = changes.get(_ORDER_QTY, "")
        if filled and _is_whole(qty):
            qty = str(max(0, int(qty) - filled))  # OrderQty counts the filled shares too
        # An amend cannot change the type or the time in force. They are passed on only if they ask for the close, so
        # that the reader can warn of it.
        type = _order_type(message)
        tif = _word(message, _TIME_IN_FORCE)
        return _FixRow(
            time=_time(message),
            action=action,
            id=id,
            symbol=self._survey.symbol(before) or self._survey.symbol(message),
            side="",
            type=type if type in CLOSING_TYPES else "",
            qty=qty,
            price=changes.get(_PRICE, ""),
            tif=tif if tif == "close" else "",
            display=changes.get(_MAX_FLOOR, ""),
            min_qty=changes.get(_MIN_QTY, ""),
            broker="",
            exchange=before.get(_SECURITY_EXCHANGE, ""),
        )

    def _note_report(self, report: Message) -> None:
        client_id = report.get(_CL_ORD_ID, "")
        if _ORDER_ID in report:
            self._client_ids[report[_ORDER_ID]] = client_id
        filled = _number(report, _CUM_QTY)
        if _is_whole(filled):
            self._filled[report.get(_TARGET_COMP_ID, ""), client_id] = int(filled)
