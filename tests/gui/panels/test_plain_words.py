import re

import pytest
from PySide6.QtWidgets import QApplication

from engine.analysis.explaining import Selection
from engine.analysis.order_names import with_sender
from engine.model.times import at
from tests.gui.driving import blotter

BARE_ID = re.compile(r"\b(MM|N|IX|OF|H)\d+-\d+\b(?! \()")


@pytest.mark.parametrize(("size", "language"), [((1366, 697), "en"), ((1090, 560), "fr")])
def test_each_term_of_the_message_has_its_plain_words_in_sight(open_window, size, language):
    window = open_window("demo", "15:57", size=size)
    window.set_language(language)
    for layout in ("watch", "teach", "trade"):
        window.use_layout(layout)
        for _ in range(8):  # a change of size climbs one layout a turn
            QApplication.processEvents()
        panel = window.panel("message")
        for term, words in panel.figures.plain_words.items():
            needed = words.fontMetrics().horizontalAdvance(words.text())
            assert words.visibleRegion().boundingRect().width() >= needed, (layout, term)
        assert panel.picture.isVisible() or layout == "trade", layout


def test_a_simulated_order_says_who_sent_it_except_in_the_trader_view(open_window):
    window = open_window("demo", "16:00")
    shown = window.controller.shown
    orders = [row[0] + " " + row[1] for row in blotter(window, "orders")]
    assert not BARE_ID.search(" ".join(orders))
    senders = set(re.findall(r"\d \((.*?)\)", " ".join(orders)))
    assert senders == {"market maker", "small trader", "index fund", "offsetting dealer", "discreet trader"}
    window.controller.focus.select(Selection("order", "IX1-1"))
    assert "IX1-1 (index fund)" in window.panel("why").answer.toPlainText()
    stepper = window.show_panel("stepper")
    for _ in range(2):  # the tier, and then its first match
        stepper.buttons["forward"].click()
    assert "(index fund)" in stepper.sentence.text() and not BARE_ID.search(stepper.sentence.text())
    shown.set_trainer(False)
    assert shown.order_names.order("IX1-1") == "IX1-1"
    assert "index fund" not in stepper.sentence.text()


def test_a_users_own_ids_are_never_taken_for_a_simulated_traders(small):
    window = small("15:51", "time,id,side,type,qty\n15:30,IX2-1,buy,moc,100\n15:30,OF4,sell,moc,100\n")
    assert {cell for row in blotter(window, "orders") for cell in row} >= {"IX2-1", "OF4"}
    assert with_sender("IX2›1", owner="IX2") == "IX2›1"


def test_the_timelines_handle_leaves_a_periods_name_whole(open_window):
    window = open_window("demo", "16:00")
    timeline = window.header.timeline

    def names_row():
        return timeline.grab().toImage().copy(round(timeline.x_of(at("16:00"))) + 8, 9, 40, 11)

    whole = names_row()
    window.controller.clock.seek(at("16:01"))
    assert names_row() == whole
