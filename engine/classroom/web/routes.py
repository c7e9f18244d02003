"""What each route does, for whoever owns the run. `access.admit` has checked who is calling."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from time import monotonic
from typing import Literal, NamedTuple

from engine.analysis.explaining import THE_CLOSE, Explanation, Selection, explain
from engine.analysis.explaining.answer import describe
from engine.analysis.viewer import Viewer
from engine.classroom.blotter import SeatBlotter, SeatOrder, Stopped
from engine.classroom.classroom import Classroom
from engine.classroom.clock import FASTEST
from engine.classroom.keys import Holder
from engine.classroom.polls import Reply, Solution
from engine.classroom.refusals import Refusal
from engine.classroom.roster import RosterRow
from engine.classroom.round import Round
from engine.classroom.sheets import scores_workbook
from engine.classroom.web import bodies, excel, forms
from engine.classroom.web.bodies import Body, bad_field
from engine.classroom.web.forms import Json
from engine.classroom.web.screens import Screens
from engine.classroom.web.staged_calls import StagedCalls
from engine.exchange.exchange import Exchange
from engine.files.run_settings import read_seed, whole
from engine.files.saved.values import encode_fields
from engine.files.tables.cells import read_time
from engine.model.commands import Cancel, NewOrder, Request
from engine.model.phrases import phrase

_MOST_PRINTS = 2_000
_SHORTEST_NONCE = 16  # to join, since whoever gives it again gets the seat
_WORKBOOK_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
_read_count = whole(0, 10**9)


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
        self.staged_calls = StagedCalls(classroom)
        self._copied_round: Round | None = None
        self._copies: dict[str, Exchange] = {}  # of that round's exchanges, for slow work

    def handle(self, route: Route, call: ApiRequest) -> Result | Later:
        """Raises Refusal."""
        if call.seat:
            seat = self._classroom.room.seats[call.seat]
            if seat.removed:  # since its token was checked
                raise Refusal("removed")
            seat.heard_at = monotonic()
        return route.action(self, call)

    # A seat's

    def join(self, call: ApiRequest) -> Json:
        nonce = call.body.nonce()
        if nonce and len(nonce) < _SHORTEST_NONCE:
            raise bad_field("nonce", phrase("classroom.cause.nonce", least=_SHORTEST_NONCE))
        seat = self._classroom.join(call.body.fields.get("name"), nonce)
        keys = self._classroom.keys
        token = keys.issue(Holder("seat", seat.id))
        key = keys.issue(Holder("reader", seat.id))
        return {"token": token, "seat": seat.id, "name": seat.name, "key": key}

    def market(self, call: ApiRequest) -> Content:
        return Content("application/json", self._state(call).encode())

    def tape(self, call: ApiRequest) -> Json:
        first = call.query.get("from", _read_count) or 0
        tape = self._classroom.round.view(self._symbol(call, call.query), call.seat).tape
        return {"tape": [forms.sale(line) for line in tape[first : first + _MOST_PRINTS]], "prints": len(tape)}

    def rules(self, _: ApiRequest) -> Json:
        return encode_fields(self._classroom.round.run.rules)

    def new_order(self, call: ApiRequest) -> Json:
        round = self._round(call)
        seat = call.seat
        blotter = round.blotters[seat]
        id = call.body.get("id", bodies.read_id) or _unused_id(blotter)
        if id in blotter.entries:
            return {"events": forms.events(blotter.entries[id].answer, seat)}
        symbol = self._symbol(call, call.body if "symbol" in call.body.fields else call.query)
        broker = round.parts[seat].broker if seat in round.parts else ""
        return self._send(bodies.read_order(call.body, id, symbol, seat, broker))

    def amend(self, call: ApiRequest) -> Json:
        order = self._accepted_order(call)
        return self._send(bodies.read_amend(call.body, order.id, order.symbol, call.seat), call.body.nonce())

    def cancel(self, call: ApiRequest) -> Json:
        order = self._accepted_order(call)
        return self._send(Cancel(time=0, symbol=order.symbol, id=order.id, owner=call.seat), call.query.nonce())

    def why_order(self, call: ApiRequest) -> Json | Later:
        entry = self._entry(call)
        if isinstance(entry.answer, Stopped):
            title = phrase("why.title.rejected.new", id=call.path["id"], order=describe(entry.order))
            return forms.explanation(Explanation(title, [entry.answer.why]))
        return self._why(call.seat, entry.order.symbol, Selection("order", call.path["id"]), entry)

    def why_close(self, call: ApiRequest) -> Json | Later:
        return self._why(call.seat, self._symbol(call, call.query), THE_CLOSE)

    def staged_call(self, call: ApiRequest) -> Json | Later:
        """It is slow work, since the projector is drawing the same call at that moment."""
        self._round(call)
        staged = self.staged_calls.of(self._symbol(call, call.query))
        if staged is None:
            return {"staging": None}
        return lambda: Content("application/json", staged.for_seat(call.seat).encode())

    def answer(self, call: ApiRequest) -> Json:
        body = call.body.only("poll", "choice", "number")
        poll = self._classroom.open_poll(body.need("poll", _read_count))
        reply = self._reply(body)
        self._classroom.reply(call.seat, poll.id, reply)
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
        for given in (call.body, call.query):
            if given.get("round", _read_count) not in (None, round.number):
                raise Refusal("old_round")
        return round

    def _entry(self, call: ApiRequest) -> SeatOrder:
        entry = self._round(call).blotters[call.seat].entries.get(call.path["id"])
        if entry is None:
            raise Refusal("no_order")
        return entry

    def _accepted_order(self, call: ApiRequest) -> NewOrder:
        order = self._entry(call).order
        if not self._classroom.round.exchange(order.symbol).ledger.find(order.id):
            raise Refusal("no_order")
        return order

    def _send(self, request: Request, nonce: str = "") -> Json:
        return {"events": forms.events(self._classroom.send(request, nonce), request.owner)}

    def _why(self, seat: str, symbol: str, selection: Selection, entry: SeatOrder | None = None) -> Json | Later:
        """After the close an answer tries other calls, and the whole room asks at once, so it is slow work."""
        round = self._classroom.round
        viewer = Viewer(seat, public=True)
        if round.live:
            exchange = round.exchange_for(entry) if entry else round.exchange(symbol)
            return forms.explanation(explain(exchange, selection, viewer, what_if=False))
        copy = self._copy_of_exchange(round, symbol)
        return lambda: forms.explanation(explain(copy, selection, viewer))

    def _copy_of_exchange(self, round: Round, symbol: str) -> Exchange:
        if self._copied_round is not round:
            self._copied_round = round
            self._copies = {}
        if symbol not in self._copies:
            self._copies[symbol] = round.exchange(symbol).copy()
        return self._copies[symbol]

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
        seats = []
        for standing in classroom.standings(judged=True):
            part = standing.part
            about = {
                "seat": standing.seat,
                "name": standing.name,
                "role": part.role,
                "broker": part.broker,
                "position": standing.position,
            }
            seats.append(about | forms.placing(standing, classroom.pars.get(part.role or "task")))
        return {"round": classroom.round.number, "final": classroom.round.closed, "seats": seats}

    def workbook(self, _: ApiRequest) -> Later:
        journal = self._classroom.journal
        return lambda: Content(_WORKBOOK_TYPE, scores_workbook(journal.read()))

    def roster(self, _: ApiRequest) -> Json:
        return {"seats": [_roster_form(row) for row in self._classroom.roster()]}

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
        poll = self._classroom.room.poll
        if poll is None:
            raise Refusal("no_poll")
        return {"poll": poll.id, "answered": len(poll.replies), "tally": forms.tally(poll)}

    def reveal(self, call: ApiRequest) -> Json:
        body = call.body.only("choice", "number", "explanation", "answer")
        self._classroom.reveal(Solution(Fraction(self._reply(body)), body.text("explanation"), body.text("answer")))
        return self.tally(call)

    def withdraw(self, _: ApiRequest) -> Json:
        self._classroom.withdraw()
        return {}


def _unused_id(blotter: SeatBlotter) -> str:
    """For an order that came with none."""
    number = len(blotter.entries) + 1
    while f"n{number}" in blotter.entries:
        number += 1
    return f"n{number}"


def _roster_form(row: RosterRow) -> Json:
    return {
        "seat": row.seat,
        "name": row.name,
        "role": row.part.role if row.part else None,
        "broker": row.part.broker if row.part else None,
        "status": row.status,
        "commands": row.commands,
        "rejected": row.rejected,
        "last_rejection": forms.told(row.last_rejection),
        "answered": row.answered,
    }


ROUTES = (
    Route("POST", "/api/seats", "guest", Routes.join),
    Route("GET", "/api/market", "either", Routes.market),
    Route("GET", "/api/tape", "seat", Routes.tape, cost=5),
    Route("GET", "/api/rules", "seat", Routes.rules),
    Route("POST", "/api/orders", "seat", Routes.new_order),
    Route("PATCH", "/api/orders/{id:[^/]+}", "seat", Routes.amend),
    Route("DELETE", "/api/orders/{id:[^/]+}", "seat", Routes.cancel),
    Route("GET", "/api/orders/{id:[^/]+}/why", "seat", Routes.why_order, cost=5),
    Route("GET", "/api/why", "seat", Routes.why_close, cost=5),
    Route("GET", "/api/call", "seat", Routes.staged_call, cost=5),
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
