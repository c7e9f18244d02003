"""What each route does, in the thread that owns the run. The server has checked who is calling."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from itertools import count
from typing import Literal, NamedTuple

from engine.analysis.explaining import THE_CLOSE, Explanation, Selection, explain
from engine.analysis.explaining.answer import describe
from engine.analysis.viewer import Viewer
from engine.classroom.blotter import SeatOrder, Stopped
from engine.classroom.classroom import Classroom
from engine.classroom.clock import FASTEST
from engine.classroom.keys import Holder
from engine.classroom.polls import Reply, Solution
from engine.classroom.refusals import Refusal
from engine.classroom.round import Round
from engine.classroom.web import bodies, excel, forms
from engine.classroom.web.bodies import Body, bad_field
from engine.classroom.web.forms import Json
from engine.classroom.web.screens import Screens
from engine.classroom.workbook import scores_workbook
from engine.exchange.exchange import Exchange
from engine.files.run_settings import read_seed, whole
from engine.files.saved.values import encode_fields
from engine.files.tables.cells import read_time
from engine.model.commands import Cancel, Request
from engine.model.phrases import phrase

_MOST_PRINTS = 2_000
_SHORTEST_NONCE = 16  # to join: whoever gives it again gets the seat
_WORKBOOK = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
_ANY = whole(0, 10**9)


class Content(NamedTuple):
    type: str
    data: bytes


Result = Json | Content
Later = Callable[[], Result]  # slow work, for another thread


@dataclass(frozen=True, slots=True)
class ApiRequest:
    seat: str  # blank for the trainer, and for somebody who is joining
    body: Body
    query: Body
    path: Mapping[str, str]


class Route(NamedTuple):
    method: str
    path: str
    who: Literal["guest", "seat", "trainer", "either", "reader"]
    action: Callable[["Routes", ApiRequest], Result | Later]
    cost: int = 1  # against the seat's rate


class Routes:
    def __init__(self, classroom: Classroom, screens: Screens) -> None:
        self._classroom = classroom
        self._screens = screens
        self._closed: tuple[Round | None, dict[str, Exchange]] = None, {}

    # A seat's

    def join(self, call: ApiRequest) -> Json:
        if 0 < len(nonce := call.body.nonce()) < _SHORTEST_NONCE:
            raise bad_field("nonce", phrase("classroom.cause.nonce", least=_SHORTEST_NONCE))
        seat = self._classroom.join(call.body.fields.get("name"), nonce)
        issue = self._classroom.keys.issue
        token = issue(Holder("seat", seat.id))
        key = issue(Holder("reader", seat.id))
        return {"token": token, "seat": seat.id, "name": seat.name, "key": key}

    def market(self, call: ApiRequest) -> Content:
        return Content("application/json", self._state(call).encode())

    def tape(self, call: ApiRequest) -> Json:
        first = call.query.get("from", _ANY) or 0
        tape = self._classroom.round.view(self._symbol(call, call.query), call.seat).tape
        return {"tape": [forms.sale(line) for line in tape[first : first + _MOST_PRINTS]], "prints": len(tape)}

    def rules(self, _: ApiRequest) -> Json:
        return encode_fields(self._classroom.round.run.rules)

    def new_order(self, call: ApiRequest) -> Json:
        round = self._round(call)
        seat = call.seat
        entries = round.blotters[seat].entries
        part = round.parts.get(seat)
        id = call.body.get("id", bodies.read_id) or next(
            id for number in count(len(entries) + 1) if (id := f"n{number}") not in entries
        )
        if id in entries:
            return {"events": forms.events(entries[id].answer, seat)}
        symbol = self._symbol(call, call.body if "symbol" in call.body.fields else call.query)
        return self._send(bodies.read_order(call.body, id, symbol, seat, part.broker if part else ""))

    def amend(self, call: ApiRequest) -> Json:
        order = self._entry(call).order
        return self._send(bodies.read_amend(call.body, order.id, order.symbol, call.seat), call.body.nonce())

    def cancel(self, call: ApiRequest) -> Json:
        entry = self._entry(call)
        return self._send(Cancel(0, entry.order.symbol, entry.order.id, call.seat), call.query.nonce())

    def why_order(self, call: ApiRequest) -> Json | Later:
        entry = self._entry(call, rejected_too=True)
        if isinstance(entry.answer, Stopped):
            title = phrase("why.title.rejected.new", id=call.path["id"], order=describe(entry.order))
            return forms.explanation(Explanation(title, [entry.answer.why]))
        return self._why(call.seat, entry.order.symbol, Selection("order", call.path["id"]), entry)

    def why_close(self, call: ApiRequest) -> Json | Later:
        return self._why(call.seat, self._symbol(call, call.query), THE_CLOSE)

    def answer(self, call: ApiRequest) -> Json:
        body = call.body.only("poll", "choice", "number")
        poll = self._classroom.open_poll(body.need("poll", _ANY))
        self._classroom.reply(call.seat, poll.id, reply := self._reply(body))
        return {"answer": forms.reply(poll, reply)}

    def excel_value(self, call: ApiRequest) -> Content:
        return Content("text/plain", excel.value(self._state(call), call.path["name"]).encode())

    def excel_table(self, call: ApiRequest) -> Content:
        return Content("text/csv", excel.table(self._state(call), call.path["name"]).encode("utf-8-sig"))

    def _state(self, call: ApiRequest) -> str:
        return self._screens.whole(call.seat, self._symbol(call, call.query))

    def _symbol(self, call: ApiRequest, given: Body) -> str:
        symbols = self._classroom.round.run.symbols
        return bodies.read_symbol(given.get("symbol", str), symbols, self._screens.usual_symbol(call.seat))

    def _round(self, call: ApiRequest) -> Round:
        round = self._classroom.round
        if any(given.get("round", _ANY) not in (None, round.number) for given in (call.body, call.query)):
            raise Refusal("old_round")
        return round

    def _entry(self, call: ApiRequest, *, rejected_too: bool = False) -> SeatOrder:
        round = self._round(call)
        entry = round.blotters[call.seat].entries.get(call.path["id"])
        if entry is None or not (rejected_too or round.exchange(entry.order.symbol).ledger.find(entry.order.id)):
            raise Refusal("no_order")
        return entry

    def _send(self, request: Request, nonce: str = "") -> Json:
        return {"events": forms.events(self._classroom.send(request, nonce), request.owner)}

    def _why(self, seat: str, symbol: str, selection: Selection, entry: SeatOrder | None = None) -> Json | Later:
        """After the close an answer tries other calls, and the whole room asks at once."""
        round = self._classroom.round
        viewer = Viewer(seat, public=True)
        if round.live:
            exchange = round.exchange_for(entry) if entry else round.exchange(symbol)
            return forms.explanation(explain(exchange, selection, viewer, what_if=False))
        if self._closed[0] is not round:
            self._closed = round, {}
        if symbol not in (copies := self._closed[1]):
            copies[symbol] = round.exchange(symbol).copy()
        return lambda: forms.explanation(explain(copies[symbol], selection, viewer))

    def _reply(self, body: Body) -> Reply:
        if choices := self._classroom.open_poll().question.choices:
            choice: int = body.need("choice", whole(0, len(choices) - 1))
            return choice
        return body.need("number", bodies.read_number)

    # The trainer's

    def clock(self, call: ApiRequest) -> Json:
        classroom = self._classroom
        body = call.body.only("playing", "speed", "to")
        playing = body.flag("playing")
        speed = body.get("speed", whole(1, FASTEST))
        to = body.get("to", read_time)
        if to is not None:
            classroom.go_to(to)
        if speed is not None:
            classroom.clock.set_speed(speed)
        if playing is not None:
            if playing:
                classroom.clock.play()
            else:
                classroom.clock.pause()
        return {"time": forms.time(classroom.round.time), "playing": classroom.playing, "speed": classroom.clock.speed}

    def ranking(self, _: ApiRequest) -> Json:
        classroom = self._classroom
        seats = [
            {"seat": each.seat, "name": each.name, "role": each.part.role, "broker": each.part.broker}
            | {"position": each.position}
            | forms.placing(each, classroom.pars.get(each.part.role or "task"))
            for each in classroom.standings(judged=True)
        ]
        return {"round": classroom.round.number, "final": classroom.round.closed, "seats": seats}

    def workbook(self, _: ApiRequest) -> Later:
        folder = self._classroom.journal.folder
        return lambda: Content(_WORKBOOK, scores_workbook(folder))

    def roster(self, _: ApiRequest) -> Json:
        seats = [
            {
                "seat": row.seat, "name": row.name, "role": row.part and row.part.role,
                "broker": row.part and row.part.broker, "status": row.status, "commands": row.commands,
                "rejected": row.rejected, "last_rejection": forms.told(row.last_rejection), "answered": row.answered,
            }
            for row in self._classroom.roster()
        ]  # fmt: skip
        return {"seats": seats}

    def rename(self, call: ApiRequest) -> Json:
        self._classroom.rename(call.path["id"], call.body.only("name").fields.get("name"))
        return {"name": self._classroom.seat(call.path["id"]).name}

    def remove(self, call: ApiRequest) -> Json:
        self._classroom.remove(call.path["id"])
        return {}

    def room(self, call: ApiRequest) -> Json:
        body = call.body.only("locked", "orders_while_paused")
        room = self._classroom.room
        self._classroom.set_room(locked=body.flag("locked"), orders_while_paused=body.flag("orders_while_paused"))
        return {"locked": room.locked, "orders_while_paused": room.orders_while_paused}

    def next_round(self, call: ApiRequest) -> Json:
        body = call.body.only("seed", "roles")
        self._classroom.begin_round(dealt=body.flag("roles"), seed=body.get("seed", read_seed))
        return {"round": self._classroom.round.number}

    def pose(self, call: ApiRequest) -> Json:
        return {"poll": self._classroom.pose(bodies.read_question(call.body)).id}

    def tally(self, _: ApiRequest) -> Json:
        if not (poll := self._classroom.room.poll):
            raise Refusal("no_poll")
        return {"poll": poll.id, "answered": len(poll.replies), "tally": forms.tally(poll)}

    def reveal(self, call: ApiRequest) -> Json:
        body = call.body.only("choice", "number", "explanation", "answer")
        self._classroom.reveal(Solution(Fraction(self._reply(body)), body.text("explanation"), body.text("answer")))
        return self.tally(call)

    def withdraw(self, _: ApiRequest) -> Json:
        self._classroom.withdraw()
        return {}


ROUTES = (
    Route("POST", "/api/seats", "guest", Routes.join),
    Route("GET", "/api/market", "either", Routes.market),
    Route("GET", "/api/tape", "seat", Routes.tape, 5),
    Route("GET", "/api/rules", "seat", Routes.rules),
    Route("POST", "/api/orders", "seat", Routes.new_order),
    Route("PATCH", "/api/orders/{id:[^/]+}", "seat", Routes.amend),
    Route("DELETE", "/api/orders/{id:[^/]+}", "seat", Routes.cancel),
    Route("GET", "/api/orders/{id:[^/]+}/why", "seat", Routes.why_order, 5),
    Route("GET", "/api/why", "seat", Routes.why_close, 5),
    Route("POST", "/api/answers", "seat", Routes.answer),
    Route("GET", "/api/excel/{key}/value/{name}", "reader", Routes.excel_value),
    Route("GET", "/api/excel/{key}/{name}.csv", "reader", Routes.excel_table),
    Route("POST", "/api/clock", "trainer", Routes.clock),
    Route("GET", "/api/ranking", "trainer", Routes.ranking),
    Route("GET", "/api/scores.xlsx", "trainer", Routes.workbook),
    Route("GET", "/api/seats", "trainer", Routes.roster),
    Route("PATCH", "/api/seats/{id}", "trainer", Routes.rename),
    Route("DELETE", "/api/seats/{id}", "trainer", Routes.remove),
    Route("POST", "/api/room", "trainer", Routes.room),
    Route("POST", "/api/rounds", "trainer", Routes.next_round),
    Route("POST", "/api/poll", "trainer", Routes.pose),
    Route("GET", "/api/poll", "trainer", Routes.tally),
    Route("DELETE", "/api/poll", "trainer", Routes.withdraw),
    Route("POST", "/api/poll/reveal", "trainer", Routes.reveal),
)
