"""Every round's scores, orders and fills, and the answers to the questions, as one workbook.

It is made by replaying the journal, so any thread may do it, and a host keeps no past round in memory.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import Any

from engine.analysis.explaining import Selection, explain
from engine.analysis.viewer import Viewer
from engine.classroom import scores
from engine.classroom.blotter import rejection_in
from engine.classroom.replay import replay, summarize
from engine.classroom.roles import role_title
from engine.classroom.room import Room
from engine.files.atomic import write_atomic
from engine.files.tables.export import Kind, Sheet, workbook_bytes
from engine.model.phrases import Phrase, Text
from engine.model.times import SECOND
from engine.strategies.strategy import title_of
from engine.words import say, tell

Progress = Callable[[float], None]  # told the share that is done; it may raise to cancel
Row = list[Any]

_COLUMNS: dict[str, dict[str, Kind]] = {
    "scores": {
        "round": "qty", "role": "text", "place": "qty", "name": "text", "broker": "text", "size": "qty",
        "position": "qty", "measure": "text", "score": "number", "par": "number", "par_strategy": "text",
        "cost": "number", "tracking": "number", "profit": "money", "commands": "qty", "rejected": "qty",
        "conduct": "text",
    },
    "orders": {
        "round": "qty", "name": "text", "id": "text", "time": "time", "symbol": "text", "side": "text", "type": "text",
        "qty": "qty", "price": "price", "filled": "qty", "average": "price", "status": "text",
        "first_qty": "qty", "first_price": "price", "why": "text",
    },
    "fills": {
        "round": "qty", "name": "text", "id": "text", "time": "time", "symbol": "text", "side": "text", "qty": "qty",
        "price": "price", "tier": "qty",
    },
    "rounds": {
        "round": "qty", "scenario": "text", "seed": "text", "rules": "text", "seats": "qty", "symbol": "text",
        "reached": "time", "close": "price",
    },
    "answers": {
        "lesson": "text", "step": "qty", "title": "text", "question": "text", "name": "text", "answer": "text",
        "right_answer": "text", "right": "text",
    },
}  # fmt: skip


def write_workbook(folder: Path, path: Path, progress: Progress = lambda _: None) -> None:
    """Raises SaveError or SavedRunError."""
    write_atomic(path, scores_workbook(folder, progress))


def scores_workbook(folder: Path, progress: Progress = lambda _: None) -> bytes:
    past = summarize(folder)
    rows = {name: list[Row]() for name in _COLUMNS}
    played = past.played or (past.round,)

    def add(room: Room) -> None:
        done = played.index(room.round.number) / len(played)
        rows["scores"] += _scores(room, lambda: progress(done))
        rows["orders"] += _orders(room)
        rows["fills"] += _fills(room)
        rows["rounds"] += _rounds(room)

    room = replay(folder, played.__contains__, add)
    rows["answers"] += _answers(room)
    sheets: list[Sheet] = []
    for name, columns in _COLUMNS.items():
        for place, (key, kind) in enumerate(columns.items()):
            for row in rows[name]:
                if key == "name":  # each seat goes by its last name, in every round
                    row[place] = room.seats[row[place]].name
                elif kind == "time":  # a finer one would be written as text, which Excel does not sort with times
                    row[place] -= row[place] % SECOND
        headings = [(say(f"classroom.column.{key}"), kind) for key, kind in columns.items()]
        sheets.append((say(f"classroom.sheet.{name}"), headings, rows[name]))
    return workbook_bytes(sheets)


def _scores(room: Room, go_on: Callable[[], None]) -> Iterator[Row]:
    round = room.round
    tasks = scores.par_tasks(round) if round.closed else {}
    pars = {role: scores.play_par(round.scenario, round.commands, task, go_on) for role, task in tasks.items()}
    for each in scores.standings(round, room.present, partial(scores.score_seat, round)):
        role = each.part.role
        score = each.score
        blotter = round.blotters[each.seat]
        par = pars.get(role) if role else None
        figures: Row = [None] * 7
        if score:
            figures = [
                say(f"classroom.measure.{scores.measure(score.task)}"), scores.shown_bps(score),
                par and scores.shown_bps(par.score), par and tell(title_of(par.strategy)),
                score.bps("arrival"), score.bps("tracking"), score.profit,
            ]  # fmt: skip
        remarks = [*map(tell, score.remarks), *[say("classroom.unplaced")] * (not each.traded)] if score else []
        yield [
            round.number, role and tell(role_title(role)), each.place, each.seat, each.part.broker,
            score and sum(leg.qty for leg in score.task.parts), each.position, *figures,
            blotter.commands, blotter.rejected, " ".join(remarks) or None,
        ]  # fmt: skip


def _orders(room: Room) -> Iterator[Row]:
    round = room.round
    for seat, blotter in round.blotters.items():
        for id, entry in blotter.entries.items():
            order = entry.order
            rejection = rejection_in(entry.answer)
            exchange = round.exchange(order.symbol)
            state = None if rejection else exchange.order(order.id)
            first = order.qty, order.price
            last = (state.size, state.limit if order.price else None) if state else first
            why = rejection or entry.removal
            reasons: Sequence[Phrase] = [why] if why else []
            if state and state.status == "expired":
                reasons = explain(exchange, Selection("order", id), Viewer(seat, public=True), what_if=False).lines
            yield [
                round.number, seat, id, order.time, order.symbol, say(f"term.side.{order.side}"),
                say(f"term.type.{order.type}"), *last, state.filled if state else 0,
                state and state.average_price, say(f"term.status.{state.status if state else 'rejected'}"),
                *(first if first != last else (None, None)), " ".join(map(tell, reasons)) or None,
            ]  # fmt: skip


def _fills(room: Room) -> Iterator[Row]:
    round = room.round
    for seat in round.parts:
        for symbol in round.run.symbols:
            for each in round.view(symbol, seat).fills:
                side = say(f"term.side.{each.side}")
                yield [round.number, seat, each.id, each.time, symbol, side, each.qty, each.price, each.tier]


def _rounds(room: Room) -> Iterator[Row]:
    round = room.round
    scenario = room.round.scenario
    title = scenario.name if scenario.title == Text() else tell(scenario.title)
    for symbol in round.run.symbols:
        day = round.exchange(symbol).day
        close = day.close.price if day.close else day.official and day.official.close
        yield [round.number, title, scenario.seed, scenario.rules, len(round.parts), symbol, round.time, close]


def _answers(room: Room) -> Iterator[Row]:
    for poll in room.polls:
        for seat, reply in poll.replies.items():
            right = poll.solution and say("classroom.poll.right" if poll.is_right(reply) else "classroom.poll.wrong")
            asked = poll.question
            answer = poll.right_answer
            yield [
                tell(asked.lesson), asked.step, tell(asked.title), tell(asked.question), seat,
                tell(poll.label(reply)), answer and tell(answer), right,
            ]  # fmt: skip
