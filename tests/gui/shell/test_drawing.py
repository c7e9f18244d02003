"""The window as it really draws: on its own clock, with the slow panels taking turns."""

import re

import pytest
from PySide6.QtCore import QEvent, QObject

from engine.model.times import at
from engine.words import formats
from tests.gui.driving import blotter, send, type_in

PRICE = re.compile(r"\d\d\.\d\d")


class Camera(QObject):
    """Notes what the panels say each time that the screen is painted."""

    def __init__(self, window, look):
        super().__init__(window)
        self.pictures, self._look = [], look
        window.installEventFilter(self)

    def eventFilter(self, watched, event):
        if event.type() == QEvent.Type.UpdateRequest:
            self.pictures.append(self._look())
        return False


def prices_of_the_call(window):
    why = window.panel("why").answer.toPlainText()
    texts = window.panel("curves").verdict.text(), window.panel("tiers").caption.text(), why
    return [PRICE.search(text)[0] for text in texts]


def test_while_playing_typing_and_jumping_the_figures_of_the_call_change_together(open_window, qtbot):
    window = open_window("demo", "15:50", real_frames=True)
    window.show_panel("curves")
    window.docks["why"].beside = "ladder"
    window.show_panel("why")
    window.drawing.settle()
    camera = Camera(window, lambda: prices_of_the_call(window))
    window.controller.clock.set_speed(120)
    window.controller.clock.play()
    for qty, until in (("20,000", "15:51"), ("70,000", "15:52"), ("900", "15:53")):
        type_in(window.panel("ticket").qty, qty)
        qtbot.waitUntil(lambda until=until: window.controller.clock.time > at(until), timeout=60_000)
    window.controller.clock.pause()
    for time in ("15:58", "15:46", "16:00"):
        window.controller.clock.seek(at(time))
        qtbot.waitUntil(lambda: not window.drawing.busy, timeout=20_000)
    assert [prices for prices in camera.pictures if len(set(prices)) > 1] == []
    assert len({prices[0] for prices in camera.pictures}) > 3


def test_the_message_and_the_ladder_show_one_near_price(open_window, qtbot):
    window = open_window("demo", "15:50", real_frames=True)
    window.drawing.settle()
    message, ladder = window.panel("message"), window.panel("ladder").view
    camera = Camera(window, lambda: (message.fields["near"].value.text(), formats.price(ladder.rows.marks["near"])))
    window.controller.clock.set_speed(120)
    window.controller.clock.play()
    qtbot.waitUntil(lambda: window.controller.clock.time > at("15:53"), timeout=60_000)
    assert all(one == other for one, other in camera.pictures) and len(set(camera.pictures)) > 2


def test_after_a_jump_the_slow_panels_follow_over_the_next_frames(small, qtbot):
    window = small("15:33", real_frames=True)
    qtbot.waitUntil(lambda: not window.drawing.busy, timeout=20_000)
    tiers = window.panel("tiers")
    before = tiers.caption.text()
    window.controller.clock.seek(at("15:50"))
    assert tiers.caption.text() == before and window.drawing.waiting
    qtbot.waitUntil(lambda: "2,100" in tiers.caption.text(), timeout=20_000)


def test_an_order_reaches_the_blotter_and_the_tiers_at_once(small):
    window = small(real_frames=True)
    send(window, "sell", "moc", "100")
    assert (blotter(window)[0][-1], window.panel("tiers").bars.own[2]) == ("Would fill 100 in tier 2.", 100)


@pytest.mark.parametrize("panel", ["curves", "tiers"])
def test_the_trader_view_takes_what_is_hidden_away_at_once(open_window, panel):
    window = open_window("demo", "15:55", real_frames=True)
    window.show_panel(panel)
    window.drawing.settle()
    window.controller.shown.set_trainer(False)
    assert window.panel(panel).waiting.isVisible()
