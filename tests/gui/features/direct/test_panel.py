from fractions import Fraction

import pytest

from engine.model.times import at
from tests.gui.driving import click, sit_exam, type_in


def direct(window, name, **typed):
    panel = window.show_panel("directing")
    for field, text in typed.items():
        type_in(getattr(panel, field), text)
    click(panel.buttons[name])
    return panel.note.text()


def test_a_large_order_moves_the_next_message_and_replays(open_window):
    window = open_window("demo", "15:49:59")
    controller = window.controller
    before = controller.shown.exchange.message_now().market_qty
    assert direct(window, "buy", qty="250k") == "15:49:59: an MOC order to buy 250,000 MAPL came in."
    assert controller.shown.exchange.message_now().market_qty == before + 250_000
    assert not controller.shown.view.orders
    controller.clock.seek(at("15:50:30"))
    events = list(controller.shown.exchange.events)
    controller.clock.seek(at("15:48"))
    assert "came in" not in window.panel("directing").note.text()
    controller.clock.seek(at("15:50:30"))
    assert controller.shown.exchange.events == events


@pytest.mark.parametrize(("name", "sign"), [("up", 1), ("down", -1)])
def test_news_moves_the_quotes(open_window, name, sign):
    window = open_window("demo", "15:46")
    before = window.controller.shown.view.reference
    assert "2.50%" in direct(window, name, news="2,5")
    assert window.session.run.commands[0].percent == sign * Fraction(5, 2)
    window.controller.clock.seek(at("15:48"))
    assert sign * (window.controller.shown.view.reference / before - 1) > 0.01


def test_a_withdrawal_thins_the_book(open_window):
    window = open_window("demo", "15:46")
    before = sum(window.controller.shown.view.bids.values())
    direct(window, "withdraw", share="100", seconds="60")
    window.controller.clock.seek(at("15:46:20"))
    assert sum(window.controller.shown.view.bids.values()) < before / 3


def test_the_freeze_starts_only_within_its_window(open_window):
    window = open_window("demo", "15:55", freeze_at=at("15:56:50"))
    assert direct(window, "freeze") == "The freeze can start only from 15:56 to 15:57."
    window.controller.clock.seek(at("15:56:10"))
    assert "can start only" not in window.panel("directing").note.text()
    direct(window, "freeze")
    assert window.controller.shown.view.period == "freeze"
    assert direct(window, "freeze").startswith("The freeze started at 15:56:10.")
    assert "freeze" in direct(window, "sell")
    assert len(window.session.run.commands) == 1


def test_it_says_why_not_and_sends_nothing(open_window, small):
    window = open_window("demo", "15:36", rules="2019")
    assert direct(window, "freeze") == "The 2019 rules have no freeze."
    assert "up to 50" in direct(window, "up", news="80")
    assert "at least one share" in direct(window, "buy", qty="0")
    assert "3,600" in direct(window, "withdraw", seconds="0")
    window.session.follow_lesson(lambda action: None)
    assert "Not during a lesson" in direct(window, "up", news="1")
    sit_exam(window)
    assert "exam" in direct(window, "up")
    assert not window.session.run.commands
    assert "no simulated market maker" in direct(small(), "up")
