import pytest
from PySide6.QtWidgets import QApplication

from engine.model.times import at
from gui.features.lessons.page import prose
from tests.engine.teaching.answers import ANSWERS
from tests.gui.driving import click, fill_ticket, pick, send, type_in


def answer(window, given):
    panel = window.panel("lesson")
    if isinstance(given, tuple):
        side, type, qty, price, broker, *stp = given
        ticket = fill_ticket(window, side, type, str(qty), price)
        type_in(ticket.broker, broker)
        if stp:
            click(ticket.options)
            pick(ticket.terms.inputs["stp"], stp[0].title())
            type_in(ticket.terms.inputs["stp_key"], stp[1])
        click(ticket.send_button)
    elif panel.page.entry:
        type_in(panel.page.entry, given)
        click(panel.page.check)
    else:
        click(next(each for each in panel.page.choices.values() if each.text().casefold() == given.casefold()))
    return panel.page.outcome.text()


def test_every_lesson_is_taken_from_the_list_and_remembered(open_window):
    window = open_window(size=(1366, 768))
    window.menus.actions["lesson.menu.list"].trigger()
    panel, course = window.panel("lesson"), window.features["lessons"]
    for name, answers in ANSWERS.items():
        click(panel.page.buttons[name])
        left = iter(answers)
        while course.attempt:
            QApplication.processEvents()
            if course.attempt.step.is_question:
                assert not panel.next.isVisible()
                assert answer(window, next(left)).startswith(("Right", "That does it")), name
            click(panel.next)
        assert panel.page.marks[name].text() == f"✓ {len(answers)}"
    assert "Done: 12 of 12" in open_window(layout="teach").panel("lesson").page.heading.text()


@pytest.fixture
def asking(open_window):
    """The first lesson, at its question about the closing price."""
    window = open_window("01-moc-and-loc")
    click(window.panel("lesson").next)
    answer(window, "800")
    click(window.panel("lesson").next)
    return window


def test_a_question_holds_the_clock_and_covers_its_answer(asking):
    assert [name for name in ("ladder", "lesson_book", "curves", "tiers", "ticket") if asking.docks[name].covered] == [
        "curves",
        "tiers",
        "ticket",
    ]
    asking.controller.seek(at("16:00"))
    assert asking.header.banner.clock == "15:45:00"
    assert answer(asking, "10,01") == "Not quite. You said 10.01; the answer is 10.04."
    assert asking.docks["curves"].in_view
    assert not asking.docks["curves"].covered
    assert send(asking, "buy", "moc", "100") == "The lesson will ask for your order when it is time."


def test_the_place_survives_a_change_of_language_and_a_new_start(asking, open_window):
    asking.set_language("fr")
    assert asking.panel("lesson").caption.text() == "étape 3 sur 8"
    assert asking.docks["curves"].covered
    assert answer(asking, "10,04") == "Exact\u00a0: 10,04."
    assert open_window("01-moc-and-loc").panel("lesson").caption.text() == "étape 3 sur 8"


def test_a_wrong_order_is_explained_and_can_be_tried_again_or_shown(asking, qtbot):
    panel = asking.panel("lesson")
    for given in ("10.04", "10.04", "200"):
        answer(asking, given)
        click(panel.next)
    assert answer(asking, ("sell", "loc", 100, "10.09", "07")) == "Not yet. Unfilled shares of your order: 100."
    click(panel.again)
    assert not asking.session.run.commands
    click(panel.reveal)
    qtbot.waitUntil(panel.next.isVisible, timeout=60_000)
    assert panel.page.outcome.text() == "That does it."
    assert asking.features["lessons"].attempt.score == (4, 7)


def test_a_lessons_markup_is_bold_only(window):
    assert prose("**a** <i>b</i>").text() == "<p><b>a</b> &lt;i&gt;b&lt;/i&gt;</p>"
