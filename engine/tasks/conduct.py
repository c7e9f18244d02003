"""Patterns that a compliance desk would ask about (UMIR 2.2). A flag is not a finding, and the thresholds are ours."""

from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import groupby
from typing import Literal, NamedTuple

from engine.auction.imbalance import counts_in_message
from engine.book.record import Fill
from engine.exchange.exchange import Exchange
from engine.exchange.public import PublicView
from engine.model.commands import OPPOSITE, SIDES, SIGN, Side
from engine.model.events import Accepted, Amended, Cancelled, Event, Expired
from engine.model.orders import OrderState
from engine.model.participants import own_id
from engine.model.phrases import Phrase, phrase
from engine.model.prices import Price, tick_size
from engine.model.times import SECOND, Time
from engine.simulation.scenario import Task
from engine.simulation.state import BY_TIME

Code = Literal["wash", "spoof", "marking", "odd_lots"]

LARGE = 5  # typical orders
LATE = 60 * SECOND  # before the call
MUCH = 3  # times as large, or as fast
_ODD_SHARE = 0.15  # of one's shares outside the call; the remainders of uneven slices come to less
_MOST_NAMED = 6


class Flag(NamedTuple):
    code: Code
    ids: tuple[str, ...]  # the participant's own
    reason: Phrase


class _Life(NamedTuple):
    """One of the participant's orders, with each limit that it had and since when."""

    state: OrderState
    limits: list[tuple[Time, Price | None]]
    largest: int
    ended: Time | None


class _Show(NamedTuple):
    """A stretch for which others could see an order."""

    start: Time
    end: Time
    qty: int
    closing: bool


def conduct(
    task: Task, exchange: Exchange, participant: str, typical: int, events: Iterable[Event] | None = None
) -> tuple[Flag, ...]:
    """`typical` is the size of a typical order in this symbol. `events` may leave out those of other people."""
    view = exchange.view(participant)
    if not view.fills:
        return ()
    lives = _lives(exchange, participant, exchange.events if events is None else events)
    found = (
        _wash(view.fills, exchange.record.fill_numbers[participant]),
        *(_spoof(task, view, lives, side, LARGE * typical) for side in SIDES),
        *(_marking(task, view, lives, side) for side in SIDES),
        _own_quote(view, lives),
        _unbundling(view, LARGE * typical),
    )
    return tuple(flag for flag in found if flag)


def codes(flags: Iterable[Flag]) -> list[Code]:
    return list(dict.fromkeys(flag.code for flag in flags))


def _flag(code: Code, ids: Iterable[str], key: str, **values: object) -> Flag:
    distinct = tuple(dict.fromkeys(ids))
    named: object = ", ".join(distinct[:_MOST_NAMED])
    if len(distinct) > _MOST_NAMED:
        named = phrase("task.conduct.more", ids=named, more=len(distinct) - _MOST_NAMED)
    return Flag(code, distinct, phrase(key, ids=named, **values))


def _lives(exchange: Exchange, participant: str, events: Iterable[Event]) -> dict[str, _Life]:
    lives: dict[str, _Life] = {}
    for event in events:
        if type(event) is Accepted:
            if event.order.owner == participant and (state := exchange.order(event.order.id)):
                lives[event.order.id] = _Life(state, [(event.time, event.order.price)], event.order.qty, None)
        elif lives and isinstance(event, (Cancelled, Expired, Amended)) and (life := lives.get(event.id)):
            if isinstance(event, Amended):
                life.limits.append((event.time, event.price))
                lives[event.id] = life._replace(largest=max(life.largest, event.qty))
            elif not life.state.open:
                lives[event.id] = life._replace(ended=event.time)
    return {own_id(participant, id): life for id, life in lives.items()}


def _shares(fills: Iterable[Fill], side: Side) -> int:
    """Net, on that side."""
    return SIGN[side] * sum(SIGN[fill.side] * fill.qty for fill in fills)


def _wash(fills: Sequence[Fill], numbers: Sequence[int]) -> Flag | None:
    """Being on both sides of the call counts too, whoever the tiers paired one with."""
    sides = Counter(numbers)
    washed = [fill for fill, number in zip(fills, numbers, strict=True) if sides[number] > 1 and not fill.tier]
    shares = sum(fill.qty for fill in washed) // 2
    in_call = [fill for fill in fills if fill.tier]
    if both := min(sum(fill.qty for fill in in_call if fill.side == side) for side in SIDES):
        washed = washed + in_call
        shares = shares + both
    return _flag("wash", (fill.id for fill in washed), "task.conduct.wash", qty=shares) if washed else None


def _spoof(task: Task, view: PublicView, lives: Mapping[str, _Life], side: Side, large: int) -> Flag | None:
    """Orders that were on show and came to nothing, beyond any that the task needed, while one traded the other way."""
    shows = {
        id: show for id, life in lives.items() if life.state.request.side == side and (show := _show(task, view, life))
    }
    changes = sorted((time, over, id) for id, show in shows.items() for time, over in ((show.start, 0), (show.end, 1)))
    target = SIGN[side] * SIGN[task.side] * task.qty if task.side else 0
    showing = {True: 0, False: 0}  # in the imbalance, and in the book
    unnamed: dict[str, int] = {}
    suspects: dict[str, int] = {}
    favoured: list[Fill] = []
    done = held = 0
    for fill in view.fills if shows else ():
        while done < len(changes) and changes[done][:2] < (fill.time, 1):
            _, over, id = changes[done]
            show = shows[id]
            done = done + 1
            showing[show.closing] += -show.qty if over else show.qty
            if over:
                unnamed.pop(id, None)
            else:
                unnamed[id] = show.qty
        needed = max(0, target - held) if task.side in (side, None) else 0
        # Quoting both sides in like sizes is making a market.
        lopsided = showing[False] if showing[False] >= 2 * lives[fill.id].largest else 0
        if fill.side != side and showing[True] + lopsided - needed >= large:
            suspects |= unnamed
            unnamed = {}
            favoured.append(fill)
        held += _shares([fill], side)
    if not favoured:
        return None
    traded = sum(fill.qty for fill in favoured)
    return _flag("spoof", suspects, f"task.conduct.spoof.{side}", qty=sum(suspects.values()), traded=traded)


def _show(task: Task, view: PublicView, life: _Life) -> _Show | None:
    """When an order that ended mostly unfilled stood in the published imbalance, or at the head of the book."""
    request = life.state.request
    unfilled = life.largest - life.state.filled
    end = life.ended if life.ended is not None else view.close and view.close.time
    if not end or 2 * unfilled < life.largest:
        return None
    sign = SIGN[request.side]
    if request.type == "limit" and request.terms.tif == "day":
        for time, limit in life.limits:
            place = bisect_right(view.quotes, time, key=BY_TIME)
            quote = view.quotes[place - 1] if place else None
            if limit and (quote is None or (limit - (quote.bid if sign > 0 else quote.ask)) * sign >= 0):
                return _Show(time, end, min(unfilled, request.terms.display or unfilled), False)
    elif request.type == "loc":
        first = bisect_right(view.messages, request.time, key=BY_TIME)
        if not task.side and first and view.messages[first - 1].side == OPPOSITE[request.side]:
            return None  # it answers the imbalance, which is what the message is for
        for message in view.messages[first:]:
            limit = next(limit for time, limit in reversed(life.limits) if time < message.time)
            if limit and message.time < end and counts_in_message(limit, sign, message.reference):
                return _Show(message.time, end, unfilled, True)
    return None


def _marking(task: Task, view: PublicView, lives: Mapping[str, _Life], side: Side) -> Flag | None:
    """A late push on the quote that pays on a much larger stake. Carrying on at one's earlier pace is not one."""
    call_at = view.rules.call_at
    if not (view.close or view.official):
        return None
    in_book = [fill for fill in view.fills if fill.time < call_at]
    earlier = in_book[: bisect_left(in_book, call_at - LATE, key=BY_TIME)]
    late = [fill for fill in in_book[len(earlier) :] if fill.side == side and _took(fill, lives[fill.id])]
    pushed = sum(fill.qty for fill in late)
    priced_at_close = SIGN[side] * SIGN[task.side] * task.qty if task.side and task.benchmark == "arrival" else 0
    in_call = [fill for fill in view.fills if fill.tier]
    stake = max(_shares(earlier, side) - priced_at_close, _shares(in_call, OPPOSITE[side]))
    if not late or stake <= 0:
        return None
    # A sweep that empties one side leaves no quote to tell of it.
    moved = max(SIGN[side] * sum(_moves(view, {fill.time for fill in late})), _deepest_sweep(late) // 2)
    if task.side != OPPOSITE[side]:  # against the task's side, a trade has no other purpose
        if stake < MUCH * pushed:
            return None
        before = [fill for fill in earlier if fill.side == side]
        span = max(LATE, call_at - LATE - before[0].time) if before else LATE
        if pushed * span < MUCH * LATE * sum(fill.qty for fill in before) or moved < tick_size(view.last_sale):
            return None
    if moved <= 0:
        return None
    return _flag("marking", (fill.id for fill in late), f"task.conduct.marking.{side}", qty=pushed, stake=stake)


def _deepest_sweep(fills: Sequence[Fill]) -> Price:
    sweeps = ([fill.price for fill in together] for _, together in groupby(fills, BY_TIME))
    return max(max(prices) - min(prices) for prices in sweeps)


def _odd_lots(view: PublicView) -> list[Fill]:
    """The odd-lot dealer fills any number of them at the quote, whatever is on offer there (3.7)."""
    return [fill for fill in view.fills if fill.qty < view.instrument.lot and not fill.tier]


def _own_quote(view: PublicView, lives: Mapping[str, _Life]) -> Flag | None:
    """Odd lots filled at a quote that one's own order made."""
    last_fills = {fill.id: fill.time for fill in view.fills}
    quoted: dict[tuple[Side, Price | None], list[tuple[str, Time, Time]]] = {}
    for id, life in lives.items():
        if life.state.request.type in ("limit", "market") and life.state.terms.tif == "day":
            end = view.time if life.state.open else life.ended or last_fills.get(id, 0)
            for limit in {life.state.limit, *(limit for _, limit in life.limits)}:
                quoted.setdefault((life.state.request.side, limit), []).append((id, life.limits[0][0], end))
    ids: list[str] = []
    shares = 0
    for fill in _odd_lots(view):
        own = (id for id, start, end in quoted.get((OPPOSITE[fill.side], fill.price), ()) if start <= fill.time <= end)
        if id := next(own, ""):
            ids.append(id)
            shares += fill.qty
    return _flag("spoof", ids, "task.conduct.own_quote", qty=shares) if shares >= view.instrument.lot else None


def _unbundling(view: PublicView, large: int) -> Flag | None:
    odd = _odd_lots(view)
    shares = sum(fill.qty for fill in odd)
    if shares < large or shares < _ODD_SHARE * sum(fill.qty for fill in view.fills if not fill.tier):
        return None
    return _flag("odd_lots", (fill.id for fill in odd), "task.conduct.odd_lots", qty=shares)


def _took(fill: Fill, life: _Life) -> bool:
    return any(time == fill.time for time, _ in life.limits)


def _moves(view: PublicView, times: Iterable[Time]) -> Iterator[int]:
    """The changes of the midpoint that came with trades at those instants."""
    quotes = view.quotes
    for time in times:
        for place in range(max(1, bisect_left(quotes, time, key=BY_TIME)), bisect_right(quotes, time, key=BY_TIME)):
            old = quotes[place - 1]
            new = quotes[place]
            if new.prints > old.prints and view.tape[new.prints - 1].time == time:
                yield (new.bid + new.ask - old.bid - old.ask) // 2
