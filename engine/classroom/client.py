"""A strategy in a seat. It uses the documented routes and nothing else, so it knows only what any seat knows."""

import http.client
import json
import secrets
from collections.abc import Callable, Iterator
from decimal import Decimal
from time import monotonic, sleep
from typing import Any
from urllib.parse import quote, urlencode, urlsplit

from engine.book.record import Print
from engine.files.saved.values import decode
from engine.model.commands import PLAIN, Amend, NewOrder, Request, Terms
from engine.model.events import Close, Imbalance
from engine.model.phrases import Phrase, Text, phrase
from engine.model.prices import Price, dollars, price_text
from engine.model.rulebooks import Instrument, Rulebook
from engine.model.times import Time, at
from engine.simulation.scenario import Task
from engine.strategies.desk import MOST_REQUESTS
from engine.strategies.script import Script
from engine.strategies.strategy import Strategy
from engine.strategies.turn import Briefing, Fill, Order, Rejection, Turn, message_of
from engine.tasks.values import Clock
from engine.words import language
from engine.words.errors import PhraseError

Json = dict[str, Any]

PATIENCE_SECONDS = 120.0  # for a host that has gone, which may be taken up again
_LOOK_SECONDS = 0.1
_RETRY_SECONDS = 0.25
_TIMEOUT_SECONDS = 10


class JoinError(PhraseError):
    """The host cannot be reached."""


class Refused(JoinError):
    def __init__(self, status: int, body: Json) -> None:
        super().__init__(phrase("classroom.join.refused", cause=str(body.get("error", status))))
        self.status = status
        self.body = body


class SeatConnection:
    """One seat's calls. Each can be repeated safely, so a lost answer is simply asked for again."""

    def __init__(self, url: str, tell: Callable[[Phrase], object]) -> None:
        self._url = url
        self._tell = tell
        self._token = ""
        try:
            parts = urlsplit(url if "://" in url else f"http://{url}")
            kind = {"http": http.client.HTTPConnection, "https": http.client.HTTPSConnection}[parts.scheme]
            self._connection = kind(parts.hostname or " ", parts.port, timeout=_TIMEOUT_SECONDS)
        except (KeyError, ValueError, http.client.InvalidURL):
            raise JoinError(phrase("classroom.join.bad_url", url=url)) from None
        self._root = quote(parts.path.rstrip("/"), "/%")

    def join(self, code: str, name: str) -> str:
        """Gives the seat's name."""
        seat = self.call("POST", "seats", {"code": code, "name": name, "nonce": secrets.token_hex(16)})
        if not isinstance(seat.get("token"), str):
            raise JoinError(phrase("classroom.join.bad_url", url=self._url))
        self._token = seat["token"]
        return str(seat["name"])

    def close(self) -> None:
        self._connection.close()

    def call(self, method: str, route: str, body: Json | None = None, **query: object) -> Json:
        """Raises JoinError."""
        path = f"{self._root}/api/{route}?{urlencode({'lang': language(), **query})}"
        lost_at = None
        headers = {"Authorization": f"Bearer {self._token}", "Content-Type": "application/json"}
        while True:
            try:
                self._connection.request(method, path, body and json.dumps(body).encode(), headers)
                response = self._connection.getresponse()
                status = response.status
                answer = json.loads(response.read())
                if status >= 500 or not isinstance(answer, dict):
                    raise http.client.HTTPException(status)
            except (OSError, ValueError, http.client.HTTPException) as error:
                self._connection.close()
                if not self._token or (lost_at and monotonic() - lost_at > PATIENCE_SECONDS):
                    cause = getattr(error, "strerror", None) or str(error)
                    raise JoinError(phrase("classroom.join.unreachable", url=self._url, cause=cause)) from None
                if not lost_at:
                    lost_at = monotonic()
                    self._tell(phrase("classroom.join.lost"))
            else:
                if status == 200:
                    return answer
                if answer.get("reason") != "too_fast":
                    raise Refused(status, answer)
            sleep(_RETRY_SECONDS)


def play(line: SeatConnection, strategy: Strategy, tell: Callable[[Phrase], object]) -> Iterator[Json]:
    """Trades round after round, and gives the seat's state at each close. Raises JoinError or StrategyFault."""
    legs: list[_Leg] = []
    round = finished = 0
    while True:
        state = line.call("GET", "market")
        if state["round"] != round:
            round = state["round"]
            legs = []
        if state["trading"] and not legs:
            own = [each for each in state["symbols"] if line.call("GET", "market", symbol=each)["task"]]
            legs = [
                _Leg(line, strategy, round, symbol, place, tell)
                for place, symbol in enumerate(own or [state["symbol"]])
            ]
        closed = state["stage"] == "closed"
        for leg in legs if state["trading"] or closed else ():
            leg.look(state if leg.symbol == state["symbol"] else line.call("GET", "market", symbol=leg.symbol))
        if closed and round != finished and state["seat"]["broker"] is not None:
            finished = round
            yield state
        sleep(_LOOK_SECONDS)


class _Leg:
    """The strategy in one symbol, for one round."""

    def __init__(
        self,
        line: SeatConnection,
        strategy: Strategy,
        round: int,
        symbol: str,
        place: int,
        tell: Callable[[Phrase], object],
    ) -> None:
        self.symbol = symbol
        self._line = line
        self._script = Script(strategy)
        self._round = round
        self._tell = tell
        self._first_id = place * 2 * MOST_REQUESTS
        self._task: Task | None = None
        self._every: Time | None = None
        self._timer: Time | None = None
        self._seen, self._prints = ("", 0, 0), 0  # the period, and how many messages and fills
        self._rejections: list[Rejection] = []

    def look(self, state: Json) -> None:
        """Gives the strategy a turn if it has news, as a rehearsal would."""
        if state["round"] != self._round:
            return
        if (task := _task(state)) != self._task:  # a size may shrink until the seat's first order
            self._begin(task, state)
        now = at(state["time"])
        seen = (state["period"], len(state["messages"]), len(state["fills"]))
        timer = self._timer is not None and self._timer <= now and not state["close"]
        if not (timer or seen != self._seen or self._rejections):
            return
        if timer and self._timer is not None and self._every:
            self._timer += ((now - self._timer) // self._every + 1) * self._every
        turn = self._turn(state, timer)
        self._seen = seen
        self._rejections = []
        for request in self._script.play(turn):
            self._send(request)

    def _begin(self, task: Task, state: Json) -> None:
        about = state["instrument"]
        instrument = Instrument(self.symbol, dollars(about["prev_close"]), about["kind"], about["board_lot"])
        rules = decode(Rulebook, self._line.call("GET", "rules"), "rules")
        arrival = dollars(state["task"]["arrival"] if state["task"] else state["reference"])
        self._every = self._script.begin(Briefing(task, instrument, rules, arrival, self._first_id))
        self._timer = at(state["time"]) if self._every else None
        self._task = task
        self._seen = ("", 0, 0)
        self._prints = 0

    def _turn(self, state: Json, timer: bool) -> Turn:
        _, messages, fills = self._seen
        now = at(state["time"])
        close = None
        if state["close_qty"] is not None:
            close = Close(now, self.symbol, dollars(state["close"]), state["close_qty"], bool(state["delayed"]))
        return Turn(
            now, state["period"], _price(state["bid"]), _price(state["ask"]), dollars(state["last"]),
            _levels(state["bids"]), _levels(state["asks"]), state["message"] and _imbalance(state["message"]),
            state["delayed"] and dollars(state["delayed"]["price"]),
            close, state["position"], [*map(_order, state["orders"])],
            self._new_prints(state), [message_of(_imbalance(each)) for each in state["messages"][messages:]],
            [
                Fill(Clock(f["time"]), f["id"], f["side"], f["qty"], Decimal(f["price"]), f["tier"])
                for f in state["fills"][fills:]
            ],
            self._rejections, timer,
        )  # fmt: skip

    def _new_prints(self, state: Json) -> list[Print]:
        missing = state["prints"] - self._prints
        lines = list[Json]()
        if missing <= len(state["tape"]):
            lines = state["tape"][len(state["tape"]) - missing :]
        while len(lines) < missing:
            first = self._prints + len(lines)
            more = self._line.call("GET", "tape", None, symbol=self.symbol, **{"from": first})["tape"]
            if not more:
                break
            lines += more[: missing - len(lines)]
        self._prints += len(lines)
        return [
            Print(at(x["time"]), x["qty"], dollars(x["price"]), True, x["busted"], x["buyer"] or "", x["seller"] or "")
            for x in lines
        ]

    def _send(self, request: Request) -> None:
        route = f"orders/{quote(request.id, '')}"
        nonce = secrets.token_hex(8)
        try:
            if isinstance(request, NewOrder):
                answer = self._line.call("POST", "orders", _order_body(request), round=self._round)
            elif isinstance(request, Amend):
                body = {"qty": request.qty, "price": request.price and price_text(request.price), "nonce": nonce}
                answer = self._line.call("PATCH", route, body, round=self._round)
            else:
                answer = self._line.call("DELETE", route, round=self._round, nonce=nonce)
        except Refused as refusal:
            if refusal.status == 401:
                raise
            reason = "not_open" if refusal.status == 404 else refusal.body.get("reason", "")
            answer = {"events": [{"event": "rejected", "reason": reason, "message": refusal.body.get("error", "")}]}
        for event in answer["events"]:
            if event["event"] == "rejected":
                self._rejections.append(Rejection(request.id, event["reason"], event["message"]))
                self._tell(phrase("classroom.join.rejected", id=request.id, cause=event["message"]))


def _order_body(order: NewOrder) -> Json:
    terms = {name: set for name, set, plain in zip(Terms._fields, order.terms, PLAIN, strict=True) if set != plain}
    side = "short" if terms.pop("short", False) and order.side == "sell" else order.side
    about = {"id": order.id, "symbol": order.symbol, "side": side, "type": order.type, "qty": order.qty}
    return about | {"price": order.price and price_text(order.price)} | terms


def _order(own: Json) -> Order:
    return Order(own["id"], own["side"], own["type"], own["qty"], own["price"] and Decimal(own["price"]))


def _price(text: str | None) -> Price | None:
    return None if text is None else dollars(text)


def _levels(levels: list[Json]) -> dict[Price, int]:
    return {dollars(level["price"]): level["qty"] for level in levels}


def _task(state: Json) -> Task:
    if not (task := state["task"]):
        return Task(Text(), state["symbol"], None, 0)
    return Task(
        Text(), task["symbol"], task["side"], task["qty"], task["benchmark"], task["starts"] and at(task["starts"]),
        _price(task["limit"]), task["max_order"], task["max_position"],
    )  # fmt: skip


def _imbalance(fields: Json) -> Imbalance:
    message = Imbalance(
        at(fields["time"]), fields["symbol"], dollars(fields["reference"]), fields["side"], fields["qty"]
    )
    if "paired" in fields:
        message.full = True
        message.paired = fields["paired"]
        message.market_side = fields["market_side"]
        message.market_qty = fields["market_qty"]
        message.near = _price(fields["near"])
        message.far = _price(fields["far"])
        message.variation = None if fields["variation"] is None else int(Decimal(fields["variation"]) * 100)
    return message
