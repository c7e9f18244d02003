"""All that a seat is shown, as JSON text by key. It is made from the public view and the seat's own orders alone.

Each part is made again only when something that it shows may have changed: the public part once for everybody.
"""

import json
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from heapq import nlargest, nsmallest
from typing import Any

from engine.analysis import schedule
from engine.classroom.blotter import SeatOrder, rejection_in
from engine.classroom.classroom import Classroom
from engine.classroom.keys import Holder
from engine.classroom.roles import role_title
from engine.classroom.round import Round
from engine.classroom.scores import SeatStanding
from engine.classroom.web import forms
from engine.classroom.web.forms import Json, price, time, told
from engine.exchange.entry import check_type
from engine.exchange.exchange import Exchange
from engine.exchange.public import PublicView
from engine.files.event_json import event_fields
from engine.model.commands import ORDER_TYPES, PEG_TYPES, SIDES, Amend, Cancel, OrderType
from engine.model.orders import OrderState
from engine.model.participants import own_id
from engine.model.phrases import Phrase, Text, phrase
from engine.model.prices import price_text, tick_size
from engine.simulation.scenario import Task
from engine.tasks.position import Position, closing_price, position
from engine.tasks.score import arrival_price, typical_order
from engine.words import Language, language, tell

Parts = Mapping[str, str]

DEPTH = 20
_PRINTS = 20
_NOBODY = "nobody"
_NO_SEAT = {"task": "null", "position": "0", "orders": "[]", "fills": "[]"}
_FLOATING = PEG_TYPES | {"dark", "closing_offset"}
_ROUND_OVER = phrase("classroom.stopped.round_over")

dumps = json.JSONEncoder(separators=(",", ":"), check_circular=False).encode


def joined(*parts: Parts) -> str:
    return "{" + ",".join(f'"{key}":{text}' for each in parts for key, text in each.items()) + "}"


@dataclass(slots=True)
class _Made:
    key: object = None
    parts: Parts = field(default_factory=dict)


@dataclass(slots=True)
class _Own(_Made):
    about: _Made = field(default_factory=_Made)
    task: Json = field(default_factory=dict)
    orders: dict[str, tuple[object, str]] = field(default_factory=dict)
    floating: list[str] = field(default_factory=list)  # the open orders whose price follows the market
    fills: list[str] = field(default_factory=list)
    busts: int = 0


class Screens:
    """Call `classroom.follow` first. A part that has not changed is the same object as before."""

    def __init__(self, classroom: Classroom) -> None:
        self._classroom = classroom
        self._start(classroom.round)

    def _start(self, round: Round) -> None:
        self._round = round
        self._public: defaultdict[tuple[str, Language], _Made] = defaultdict(_Made)
        self._slow: defaultdict[tuple[str, Language], _Made] = defaultdict(_Made)
        self._own: defaultdict[tuple[str, str, Language], _Own] = defaultdict(_Own)
        self._placed: tuple[object, dict[str, SeatStanding]] = None, {}

    def usual_symbol(self, seat: str) -> str:
        round = self._classroom.round
        part = round.parts.get(seat)
        return part.task.symbol if part and part.task else round.run.symbols[0]

    def whole(self, seat: str, symbol: str) -> str:
        """The trainer has no seat, and so gets the public part."""
        return joined(self.public(symbol), self.own(seat, symbol) if seat else _NO_SEAT)

    def _exchange(self, symbol: str) -> Exchange:
        if self._classroom.round is not self._round:
            self._start(self._classroom.round)
        return self._round.exchange(symbol)

    # What everybody sees

    def public(self, symbol: str) -> Parts:
        exchange = self._exchange(symbol)
        classroom = self._classroom
        round = self._round
        made = self._public[symbol, language()]
        key = round.time, len(exchange.events), classroom.changes, classroom.playing, classroom.clock.speed
        if made.key != key:
            view = exchange.view(_NOBODY)
            frozen_at = exchange.day.freeze_at if exchange.day.instrument.kind == "equity" else None
            fields = {
                "time": time(round.time),
                "stage": classroom.stage,
                "playing": classroom.playing,
                "speed": classroom.clock.speed,
                "trading": classroom.trading,
                "locked": classroom.room.locked,
                "frozen_at": time(frozen_at) if frozen_at is not None and frozen_at <= view.time else None,
            }
            made.key = key
            made.parts = {**_encoded(fields | _market(view)), **self._slow_parts(view)}
        return made.parts

    def _slow_parts(self, view: PublicView) -> Parts:
        round = self._round
        symbol = view.instrument.symbol
        made = self._slow[symbol, language()]
        if made.key != (key := (view.period, len(view.messages), view.close, view.official, tick_size(view.last_sale))):
            scenario = round.scenario
            rules = view.rules
            instrument = view.instrument
            freezes = rules.modern_close and instrument.kind == "equity"
            times = {
                "start": round.start, "imbalance": rules.imbalance_from,
                "freeze_from": rules.freeze_from if freezes else None,
                "freeze_until": rules.freeze_until if freezes else None,
                "call": rules.call_at, "extension_until": rules.extension_until,
                "session_from": rules.session_from, "session_until": rules.session_until,
            }  # fmt: skip
            messages = [event_fields(message) for message in view.messages]
            fields = {
                "class": self._classroom.id,
                "title": scenario.name if scenario.title == Text() else tell(scenario.title),
                "round": round.number,
                "symbol": symbol,
                "symbols": round.run.symbols,
                "instrument": {
                    "kind": instrument.kind, "prev_close": price(instrument.prev_close), "board_lot": instrument.lot,
                    "tick": price(tick_size(view.last_sale)), "rules": rules.name,
                    "usual_qty": typical_order(scenario, instrument),
                },
                "schedule": {name: time(at) for name, at in times.items()},
                "period": view.period,
                "allows": _allows(view),
                "message": messages[-1] if messages else None,
                "messages": messages,
            }  # fmt: skip
            made.key = key
            made.parts = _encoded(fields)
        return made.parts

    # What one seat sees

    def own(self, seat: str, symbol: str) -> Parts:
        exchange = self._exchange(symbol)
        classroom = self._classroom
        round = self._round
        own = self._own[seat, symbol, language()]
        blotter = round.blotters[seat]
        rules = exchange.period, exchange.day.official, round.live, *exchange.book.away.values()
        prices = [exchange.executable_price(id) for id in own.floating if id in exchange.ledger.open]
        poll = classroom.room.poll
        room = classroom.changes, seat in round.unsettled, bool(classroom.pars), poll and poll.replies.get(seat)
        if own.key == (key := (blotter.version, room, rules, prices)):
            return own.parts
        view = exchange.view(seat)
        part = round.parts.get(seat)
        held = position(view.fills)
        task = part and part.task and part.task.on(symbol)
        if own.about.key != room:
            own.about = _Made(room, self._about(view))
            own.task = _terms(task, view, round) if task else {}
        fields = {
            "task": task and own.task | _progress(task, view, held),
            "position": held.shares,
            "cash": price(held.cash),
            "average_price": forms.average(held.basis, abs(held.shares)),
        }
        if own.busts != blotter.busts:
            own.busts = blotter.busts
            own.fills = []
        own.fills += (dumps(forms.fill(each)) for each in view.fills[len(own.fills) :])
        ended = [id for id in blotter.ended if blotter.entries[id].order.symbol == exchange.symbol]
        known = own.orders
        own.orders = {}
        own.floating = []
        for id in (*view.orders, *ended):
            own.orders[id] = self._order(exchange, blotter.entries[id], rules, known.get(id), own.floating)
        lists = {"orders": (own.orders[id][1] for id in view.orders), "history": (own.orders[id][1] for id in ended)}
        listed = {name: f"[{','.join(texts)}]" for name, texts in (*lists.items(), ("fills", own.fills))}
        own.parts = {**own.about.parts, **_encoded(fields), **listed}
        own.key = (*key[:-1], [exchange.executable_price(id) for id in own.floating])
        return own.parts

    def _about(self, view: PublicView) -> Parts:
        """What its own trading does not change."""
        classroom = self._classroom
        seat = view.participant
        part = self._round.parts.get(seat)
        standing = self._standing(seat)
        poll = classroom.room.poll
        name = classroom.room.seats[seat].name
        key = classroom.keys.issue(Holder("reader", seat))
        par = classroom.pars.get(part.role) if part and part.role else None
        return _encoded(
            {
                "seat": {"id": seat, "name": name, "broker": part and part.broker, "key": key},
                "role": {"id": part.role, "title": tell(role_title(part.role))} if part and part.role else None,
                "score": standing and forms.scorecard(standing, par, view.fills),
                "poll": poll and forms.question(poll, seat),
            }
        )

    def _order(
        self, exchange: Exchange, entry: SeatOrder, rules: object, known: tuple[object, str] | None, floating: list[str]
    ) -> tuple[object, str]:
        id = entry.order.id
        resting = exchange.ledger.open.get(id)
        if resting and (resting.pegged or resting.type in _FLOATING):
            floating.append(id)
        executable = exchange.executable_price(id) if resting else None
        key = entry.version, resting and rules, executable
        if known and known[0] == key:
            return known
        state = None if rejection_in(entry.answer) else exchange.order(id)
        fields = _order(entry, state) | {"executable": price(executable)}
        return key, dumps(fields | _changes(exchange, state, self._round.live))

    def _standing(self, seat: str) -> SeatStanding | None:
        if not self._round.closed:
            return None
        if (final := self._classroom.standings()) is not self._placed[0]:
            self._placed = final, {each.seat: each for each in final}
        return self._placed[1].get(seat)


def _encoded(fields: Mapping[str, Any]) -> dict[str, str]:
    return {key: dumps(value) for key, value in fields.items()}


def _allows(view: PublicView) -> Json:
    def why_not(type: OrderType) -> Phrase | None:
        reason = check_type(view, type)
        return reason.phrase if reason else phrase("classroom.stopped.no_cross") if type == "cross" else None

    if view.period in ("extended_session", "day_over"):
        return {"text": tell(_ROUND_OVER), "types": dict.fromkeys(ORDER_TYPES, tell(_ROUND_OVER))}
    return {"text": tell(schedule.allowed(view)), "types": {type: told(why_not(type)) for type in ORDER_TYPES}}


def _market(view: PublicView) -> Json:
    delayed = view.delayed
    return {
        "next": [{"what": what, "at": time(at)} for what, at in schedule.countdowns(view)],
        "bid": price(view.bid),
        "ask": price(view.ask),
        "last": price(view.last_sale),
        "reference": price(view.reference),
        "bids": [{"price": price(each), "qty": view.bids[each]} for each in nlargest(DEPTH, view.bids)],
        "asks": [{"price": price(each), "qty": view.asks[each]} for each in nsmallest(DEPTH, view.asks)],
        "tape": [forms.sale(line) for line in view.tape[-_PRINTS:]],
        "prints": len(view.tape),
        "delayed": delayed and {"price": price(delayed.price), "vwap": delayed.vwap and price_text(delayed.vwap, 4)},
        "close": price(closing_price(view)),
        "official": view.official and {"close": price(view.official.close), "basis": view.official.basis},
        "close_qty": view.close and view.close.qty,
    }


def _terms(task: Task, view: PublicView, round: Round) -> Json:
    return {
        "brief": tell(task.brief), "symbol": task.symbol, "side": task.side, "qty": task.qty,
        "benchmark": task.benchmark, "starts": time(task.starts), "limit": price(task.limit),
        "max_order": task.max_order, "max_position": task.max_position,
        "arrival": price(arrival_price(view, round.start)), "settled": view.participant not in round.unsettled,
    }  # fmt: skip


def _progress(task: Task, view: PublicView, held: Position) -> Json:
    done = held.done(task)
    working = sum(map(view.working, (task.side,) if task.side else SIDES))
    return {"done": done, "working": working, "left": task.qty - done if task.side else None}


def _order(entry: SeatOrder, state: OrderState | None) -> Json:
    """With no state, it was rejected."""
    sent = entry.order
    why = entry.removal if state else rejection_in(entry.answer)
    return {
        "id": own_id(sent.owner, sent.id), "time": time(sent.time), "side": sent.side, "type": sent.type,
        "qty": state.open if state else 0, "price": price(state.limit if state else sent.price),
        "size": state.size if state else sent.qty, "filled": state.filled if state else 0,
        "average_price": state and forms.average(state.value, state.filled),
        "status": state.status if state else "rejected", "pegged": bool(state and state.pegged),
        "message": told(why), **forms.source(why),
    }  # fmt: skip


def _changes(exchange: Exchange, state: OrderState | None, live: bool) -> Json:
    """What the period lets its owner do to it."""
    no_cancel = no_amend = None
    price_only = False
    if state and state.open and not live:
        no_cancel = no_amend = _ROUND_OVER
    elif state and state.open:
        order = state.request
        cancel = exchange.check(Cancel(exchange.now, order.symbol, order.id, order.owner))
        amend = exchange.check(Amend(exchange.now, order.symbol, order.id, state.open, owner=order.owner))
        price_only = bool(amend and amend.code == "amend_not_more_aggressive" and order.type == "loc")
        no_cancel = cancel.phrase if cancel else None
        no_amend = amend.phrase if amend and not price_only else None
    return {"no_cancel": told(no_cancel), "no_amend": told(no_amend), "price_only": price_only}
