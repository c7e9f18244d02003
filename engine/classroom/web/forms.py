"""The engine's values as the routes give them, in the language in force. Nothing here decides who may see what."""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Any

from engine.analysis.explaining import Explanation
from engine.book.record import Fill, Print
from engine.classroom.blotter import Answer, Stopped
from engine.classroom.polls import Poll, Reply, number_text
from engine.classroom.scores import Par, SeatStanding, measure, shown_bps
from engine.files.event_json import event_fields
from engine.model.events import Event, Rejected
from engine.model.participants import own_id
from engine.model.phrases import Phrase, Text
from engine.model.prices import FOUR_DECIMALS, Price, price_text, round_half_up
from engine.model.sources import rule_of
from engine.model.times import Time, time_text
from engine.strategies.strategy import title_of
from engine.tasks.conduct import codes
from engine.tasks.score import AnyScore
from engine.words import cite, say, tell

Json = dict[str, Any]

_OF_OTHERS = ("number", "kind")  # gaps in the one would show suppressed trades, and the other says what was hidden
_FOR_A_SEAT = {"why.public.hidden": Phrase("classroom.why.hidden")}  # a seat has no Trader view
_WITH_OWNER = ("id", "buy", "sell", "stp_key")


def price(value: Price | None) -> str | None:
    return None if value is None else price_text(value)


def average(value: int, shares: int) -> str | None:
    return price(round_half_up(value // shares, FOUR_DECIMALS)) if shares else None


def time(value: Time | None) -> str | None:
    return None if value is None else time_text(value)


def told(words: Phrase | None) -> str | None:
    return None if words is None else tell(words)


def bps(value: float) -> float:
    return round(value, 4) + 0.0  # never -0.0


def sale(line: Print) -> Json:
    brokers = {"buyer": line.buyer or None, "seller": line.seller or None}
    return {"time": time(line.time), "qty": line.qty, "price": price(line.price), **brokers, "busted": line.busted}


def fill(own: Fill) -> Json:
    return {
        "time": time(own.time),
        "id": own.id,
        "side": own.side,
        "qty": own.qty,
        "price": price(own.price),
        "tier": own.tier,
    }


def events(answer: Answer, seat: str) -> list[Json]:
    """From events that are the seat's own already."""
    if not isinstance(answer, Stopped):
        return [_event(event, seat) for event in answer]
    request = answer.request
    why = answer.why
    about = {"event": "rejected", "time": time(request.time), "symbol": request.symbol, "id": own_id(seat, request.id)}
    return [about | {"action": request.action, "reason": answer.code, "message": tell(why)} | source(why)]


def _event(event: Event, seat: str) -> Json:
    fields = {name: value for name, value in event_fields(event).items() if name not in _OF_OTHERS}
    fields |= {name: own_id(seat, fields[name]) for name in _WITH_OWNER if fields.get(name)}
    return fields | source(event.reason.phrase) if isinstance(event, Rejected) else fields


def source(words: Phrase | None) -> Json:
    clause = words and words.rule
    return {"rule": clause and rule_of(clause), "cite": clause and cite(clause)}


def explanation(answer: Explanation) -> Json:
    def lines(phrases: Iterable[Phrase]) -> list[Json]:
        return [{"text": tell(_FOR_A_SEAT.get(each.key, each))} | source(each) for each in phrases]

    return {"title": tell(answer.title), "lines": lines(answer.lines), "what_if": lines(answer.what_if)}


def figures(score: AnyScore | None) -> Json:
    """Named as `closecall rehearse --json` names them; `score_bps` is the one that the task is judged by."""
    if score is None:
        return dict.fromkeys(("score_bps", "shown_bps", "cost_bps", "tracking_bps", "measure", "profit", "filled")) | {
            "conduct": [],
            "remarks": [],
        }
    return {
        "score_bps": bps(score.benchmark_bps),
        "shown_bps": bps(shown_bps(score)),
        "cost_bps": bps(score.bps("arrival")),
        "tracking_bps": bps(score.bps("tracking")),
        "measure": measure(score.task),
        "profit": price(score.profit),
        "filled": score.done,
        "conduct": codes(score.flags),
        "remarks": [tell(remark) for remark in score.remarks],
    }


def placing(standing: SeatStanding, par: Par | None) -> Json:
    beside = par and {
        "strategy": par.strategy,
        "title": tell(title_of(par.strategy)),
        "score_bps": bps(par.score.benchmark_bps),
        "shown_bps": bps(shown_bps(par.score)),
        "profit": price(par.score.profit),
        "traded": par.traded,
    }
    about = {"traded": standing.traded, "place": standing.place, "of": standing.of, "par": beside}
    return figures(standing.score) | about


def scorecard(standing: SeatStanding, par: Par | None, fills: Sequence[Fill]) -> Json | None:
    if not (score := standing.score):
        return None
    tiers: Counter[tuple[int, str]] = Counter()
    for each in fills:
        if each.tier:
            tiers[each.tier, each.side] += each.qty
    return placing(standing, par) | {
        "measure_text": say(f"classroom.measure.{measure(score.task)}"),
        "fill_percent": round(score.fill_percent, 2),
        "charge": tell(score.charge_phrase),
        "tiers": [{"tier": tier, "side": side, "qty": qty} for (tier, side), qty in sorted(tiers.items())],
    }


def reply(poll: Poll, given: Reply | None) -> int | str | None:
    return None if given is None else int(given) if poll.question.choices else number_text(given)


def tally(poll: Poll) -> list[Json]:
    return [
        {"label": tell(label) if label else say("classroom.poll.others"), "count": votes, "right": right}
        for label, votes, right in poll.tally()
    ]


def question(poll: Poll, seat: str) -> Json:
    """The room's answers come with the reveal, and no sooner."""
    asked = poll.question
    solution = poll.solution
    own = poll.replies.get(seat)
    table = {"columns": [*map(tell, asked.columns)], "rows": [[*map(tell, row)] for row in asked.rows]}
    revealed = solution and {
        "answer": tell(poll.right_answer or Text()),
        "choice": int(solution.right) if asked.choices else None,
        "explanation": tell(solution.explanation),
        "correct": None if own is None else poll.is_right(own),
        "tally": tally(poll),
    }
    return {
        "id": poll.id,
        "title": tell(asked.title),
        "text": tell(asked.text),
        "question": tell(asked.question),
        "table": table if asked.rows else None,
        "choices": [*map(tell, asked.choices)] or None,
        "unit": asked.unit and tell(asked.unit),
        "answer": reply(poll, own),
        "revealed": revealed,
    }
