"""Lessons together."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from engine.classroom.replay import replay
from engine.files.loading import bundled
from gui.features.host.answers import label_of
from gui.features.host.door import DoorDialog
from tests.gui.driving import click
from tests.gui.features.host.posing import until
from tests.gui.features.host.using import answer, on_show, shown

PRICE = "04-finding-the-price"


@pytest.fixture
def seats(room):
    seats = room.join("Desk 1", "Desk 2", "Desk 3", "Desk 4")
    room.keep_in_touch()
    return seats


def open_step(room, name, place):
    click(room.desk.bar.lessons)
    click(room.window.panel("lesson").page.buttons[name])
    room.window.features["lessons"].go_to(place)
    room.settle()


def poll(room, seat, language="en"):
    return room.call(seat.market, f"?lang={language}")["poll"]


def reply(room, seat, **given):
    room.call(seat, "POST", "api/answers", {"poll": poll(room, seat)["id"], **given})


def bars(room):
    tally = room.window.panel("class_answers").tally
    return tally.bars and [(label_of(bar), bar.votes) for bar in tally.bars]


def test_the_question_the_rooms_answers_and_then_the_reveal(room, seats):
    open_step(room, PRICE, 4)
    panel = room.window.panel("class_answers")
    asked = poll(room, seats[0])
    assert asked["question"] == "What would the closing price be then?" and not asked["revealed"]
    assert "cours de clôture" in poll(room, seats[0], "fr")["question"]
    for seat, number in zip(seats, ("10.06", "10.06", "10"), strict=False):
        reply(room, seat, number=number)
    assert "class_answers" in on_show(room.window)
    assert panel.tally.count == "3 of 4 have answered" and bars(room) is None
    click(panel.show_button)
    assert bars(room) == [("10.00", 1), ("10.06", 2)]
    click(room.window.panel("lesson").reveal)
    room.settle()
    assert bars(room) == [("10.00", 1), ("✓ 10.06", 2)] and panel.caption.text() == "2 of 3 right"
    assert [poll(room, seat)["revealed"]["correct"] for seat in seats[1:3]] == [True, False]
    click(room.window.panel("lesson").next)
    assert poll(room, seats[0])["id"] != asked["id"]


def test_the_count_waits_for_nobody_who_is_away(room, seats):
    open_step(room, PRICE, 4)
    reply(room, seats[0], number="10.06")
    for seat in room.classroom.room.present[:3]:
        seat.streams, seat.heard_at = 0, None
    room.settle()
    assert room.window.panel("class_answers").tally.count == "1 of 2 has answered"


def test_a_lesson_together_ends_on_the_rooms_score_and_keeps_none(room, seats):
    open_step(room, "01-moc-and-loc", 0)
    course, lesson = room.window.features["lessons"], room.window.panel("lesson")
    course.go_to(next(place for place, step in enumerate(course.attempt.steps) if step.goals))
    assert poll(room, seats[0])["text"].startswith("The trainer sends this order")
    course.go_to(last := len(course.attempt.steps) - 1)
    until(lambda: not course.search.running)
    asked = room.classroom.room.poll.question
    assert (asked.lesson.en, asked.step) == ("MOC and LOC orders", last + 1)
    for choice, seat in enumerate(seats[:3]):
        reply(room, seat, choice=choice + len(asked.choices) - 3)
    click(lesson.reveal)
    assert lesson.next.text() == "Finish: the room got 1 of 3"
    click(lesson.next)
    assert lesson.page.marks["01-moc-and-loc"].text() == "✓"


def test_trying_again_asks_the_room_afresh(room, seats):
    open_step(room, PRICE, 4)
    reply(room, seats[0], number="10.06")
    lesson = room.window.panel("lesson")
    for each in (lesson.reveal, lesson.again):
        click(each)
        room.settle()
    assert not poll(room, seats[0])["revealed"]
    assert room.window.panel("class_answers").tally.count == "0 of 4 have answered"


@pytest.mark.parametrize("name", [each.name for each in bundled() if each.lesson])
@pytest.mark.long
def test_every_question_reaches_the_phones_and_its_answer_is_marked_right(room, name):
    [seat], course, asked = room.join("Desk 1"), room.window.features["lessons"], 0
    open_step(room, name, 0)
    for place in range(len(course.attempt.steps)):
        course.go_to(place)
        until(lambda: not course.search.running, 120)
        before = poll(room, seat)
        assert before["title"] and bool(before["choices"] or before["unit"]) == bool(course.attempt.step.ask)
        if course.attempt.step.ask:
            twin = course.attempt.twin()
            twin.reveal()
            right, unit = twin.verdict.answer, twin.step.ask.unit
            if before["choices"]:
                reply(room, seat, choice=list(twin.choices()).index(right))
            else:
                reply(room, seat, number=str((right or 0) / {"qty": 1, "price": 10**6, "percent": 100}[unit]))
            course.reveal()
            assert poll(room, seat)["revealed"]["correct"] is True
            asked += 1
    assert asked


def test_a_latecomer_joins_a_lesson_without_its_leaving_the_stage(room, seats):
    open_step(room, PRICE, 4)
    click(room.desk.bar.tabs["join"])
    assert shown(room.window, DoorDialog) and "lesson" in on_show(room.window)
    [late] = room.join("Desk 5")
    assert poll(room, late)["question"] == "What would the closing price be then?"


@pytest.mark.long
def test_from_a_close_to_the_lessons_and_back(room, seats):
    window, bar = room.window, room.desk.bar
    room.go_to("15:47")
    click(bar.lessons)
    answer(window, "End the round")
    assert on_show(window) == {"lesson"} and poll(room, seats[0])["title"] == "You are in"
    click(window.panel("lesson").page.buttons[PRICE])
    click(bar.again)
    market = room.call(seats[0].market)
    assert market["poll"] is None and market["trading"] and "class_board" in on_show(window)
    room.close()
    click(bar.lessons)
    click(bar.tabs["scores"])
    QTest.keyClick(window, Qt.Key.Key_PageDown)
    assert on_show(window) == {"tiers", "class_scores"}
    open_step(room, PRICE, 4)
    click(bar.tabs["scores"])
    assert on_show(window) == {"tiers", "class_scores"} and window.controller.shown.view.close
    assert room.call(seats[0].market)["stage"] == "closed"


@pytest.mark.long
def test_a_class_that_begins_with_lessons_still_has_its_first_round(room, seats):
    role = room.call(seats[0].market)["role"]
    open_step(room, PRICE, 4)
    assert room.desk.bar.again.text() == "Trade a close"
    click(room.desk.bar.again)
    market = room.call(seats[0].market)
    assert (market["round"], market["role"]) == (1, role)
    room.trade(seats)
    room.close()
    replayed = []
    replay(room.classroom.journal.folder, lambda _: True, lambda each: replayed.append(each.round))
    assert [each.run.exchange("BRCH").events for each in replayed] == [room.window.controller.shown.exchange.events]
