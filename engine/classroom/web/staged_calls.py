"""Each symbol's call, staged for the seats. The whole room asks at once, so all that it shares is worked out once."""

from collections import defaultdict
from collections.abc import Iterable
from functools import cached_property
from time import monotonic

from engine.analysis.explaining.in_call import OrderInCall
from engine.analysis.explaining.results import CallResults
from engine.classroom.classroom import Classroom
from engine.classroom.round import Round
from engine.classroom.web import picture_forms
from engine.classroom.web.forms import Json, told
from engine.classroom.web.screens import dumps
from engine.exchange.exchange import Exchange
from engine.model.participants import own_id
from engine.picture.room_staging import NOBODY, OwnMarks, RoomStaging, stage_for_room
from engine.picture.staging import how_it_moved
from engine.words import Language, language, tell

DETAIL = 60  # segments thinner than a 60th of the bar are merged; a phone's bar is about 330 pixels wide


class RoomCall:
    """One symbol's call. It is staged when first asked for, on a copy of the exchange, so another thread can do it."""

    def __init__(self, exchange: Exchange, seats: Iterable[str], called_at: float) -> None:
        self._exchange = exchange.copy()
        self._seats = frozenset(seats)
        self._called_at = called_at
        self._common: dict[Language, str] = {}

    def for_seat(self, seat: str) -> str:
        """Returns the staging, the seat's own part in it, and the call's age in seconds, as JSON text."""
        common = self._common_text()
        own = self._own_text(seat)
        age = monotonic() - self._called_at
        return f'{{"staging":{common},"own":{own},"age":{age:.3f}}}'

    def _common_text(self) -> str:
        if language() not in self._common:
            moved = told(how_it_moved(self._exchange.view(NOBODY)))
            self._common[language()] = dumps(picture_forms.staging(self._staged.common) | {"moved": moved})
        return self._common[language()]

    def _own_text(self, seat: str) -> str:
        marks = self._staged.marks.get(seat) or OwnMarks()
        sentences = [tell(sentence) for sentence in self._results.sentences(self._orders_by_seat[seat])]
        return dumps(picture_forms.own_marks(marks) | {"sentences": sentences, "misses": self._misses(seat)})

    def _misses(self, seat: str) -> list[Json]:
        """Lists the seat's orders that did not fill in full, each with its cause in a few words."""
        misses = []
        for order in self._orders_by_seat[seat]:
            if miss := self._results.miss(order.request.id):
                misses.append({"id": own_id(seat, order.request.id), "cause": tell(miss.brief)})
        return misses

    @cached_property
    def _staged(self) -> RoomStaging:
        staged = stage_for_room(self._exchange, self._seats, DETAIL)
        assert staged is not None
        return staged

    @cached_property
    def _results(self) -> CallResults:
        assert self._exchange.call is not None
        return CallResults(self._exchange.call, lambda order: order.owner in self._seats)

    @cached_property
    def _orders_by_seat(self) -> defaultdict[str, list[OrderInCall]]:
        orders = defaultdict(list)
        for order in self._results.orders.values():
            orders[order.request.owner].append(order)
        return orders


class StagedCalls:
    def __init__(self, classroom: Classroom) -> None:
        self._classroom = classroom
        self._start(classroom.round)

    def _start(self, round: Round) -> None:
        self._round = round
        self._called_at: dict[str, float] = {}  # by symbol, on the host's own clock
        self._calls: dict[str, RoomCall] = {}

    def note_new_calls(self) -> None:
        """Records when each call ran. A seat is told how long ago that was, to keep in step with the projector."""
        if self._classroom.round is not self._round:
            self._start(self._classroom.round)
        for symbol in self._round.run.symbols:
            if symbol not in self._called_at and self._round.exchange(symbol).day.close:
                self._called_at[symbol] = monotonic()

    def of(self, symbol: str) -> RoomCall | None:
        """Returns the symbol's call, or None before its closing price is known, or if it has no call."""
        self.note_new_calls()
        if symbol in self._called_at and symbol not in self._calls:
            round = self._round
            self._calls[symbol] = RoomCall(round.exchange(symbol), round.parts, self._called_at[symbol])
        return self._calls.get(symbol)
