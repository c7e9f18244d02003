"""What Qt's accessibility interface, which screen readers ask, says of the painted widgets."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QAccessible
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QGraphicsView

from engine.model.times import at
from engine.words import formats
from gui.widgets.basics import Canvas
from tests.gui.driving import send

NAME, DESCRIPTION = QAccessible.Text.Name, QAccessible.Text.Description


def heard(widget, part=DESCRIPTION):
    return QAccessible.queryAccessibleInterface(widget).text(part).replace("\xa0", " ")


@pytest.fixture
def hear(qtbot):
    def wait_for(widget, *texts, part=DESCRIPTION):
        def check():
            words = heard(widget, part)
            assert all(text.replace("\xa0", " ") in words for text in texts), words

        qtbot.waitUntil(check, timeout=30_000)

    return wait_for


@pytest.mark.long
def test_the_first_screen_gives_its_figures_and_follows_the_clock(small, hear):
    window = small("15:51")
    controller = window.controller
    message, call = controller.shown.view.message, controller.shown.call
    hear(window.header.banner, "15:51:00. Imbalance period. New MOC and LOC.")
    hear(window.header.timeline, "It is 15:51:00.", "Imbalance period: 15:50 to 15:56:30.")
    hear(window.panel("ladder").view, "Reference price now: 10.01.", "Bids: 500 at 10.00.", "Asks: 500 at 10.02.")
    hear(window.panel("chart").area, f"Near price: {formats.price(message.near)}", "Imbalance at 15:51:00")
    hear(window.panel("message").fields["near"], f"Near: {formats.price(message.near)}", part=NAME)
    hear(window.panel("message").picture, f"paired now {formats.qty(message.paired)}")
    demand = call.depth["buy"].at(call.price, 1)
    hear(
        window.show_panel("curves").area, f"At {formats.price(call.price)}, demand is {formats.qty(demand)} and supply"
    )
    first = sum(match.qty for match in call.matches if match.tier == 1)
    hear(window.panel("tiers").bars, f"same broker: {formats.qty(first)}. Tier 2")
    assert heard(window.panel("ticket").note, NAME) == window.panel("ticket").note.text() != ""
    controller.clock.seek(at("16:00"))
    window.show_panel("chart")
    hear(window.panel("message").picture, "$21,021 traded at $10.01", "Tier 6: 200 shares")
    hear(window.header.timeline, "It is 16:00:00.")
    for widget in (window.panel("ladder").view, window.panel("chart").area):
        hear(widget, f"Close: {formats.price(controller.shown.view.close.price)}.")
    window.set_language("fr")
    hear(window.header.timeline, "Il est 16:00:00.")
    hear(window.panel("ladder").view, f"Clôture : {formats.price(controller.shown.view.close.price)}.", "Acheteurs :")
    hear(window.panel("tiers").bars, "Palier 1, Marché × marché, même courtier")


def test_the_ladder_says_where_its_cursor_is(small, hear):
    window = small()
    send(window, "buy", "limit", "300", "10.00")
    view = window.panel("ladder").view
    view.setFocus()
    QTest.keyClick(view, Qt.Key.Key_Down)
    hear(view, "Cursor on Bids: 800 at 10.00, yours 300.")


def test_the_trader_view_says_no_more_than_it_shows(small, hear, qtbot):
    window = small("15:51")
    ladder, bars, curves = window.panel("ladder").view, window.panel("tiers").bars, window.show_panel("curves").area
    hear(ladder, "at market")
    hear(bars, "Tier 1")
    hear(curves, "demand is")
    window.controller.shown.set_trainer(False)
    hear(ladder, "On-close buys: not public. On-close sells: not public.")
    qtbot.waitUntil(lambda: "Tier 1" not in heard(bars) and "demand is" not in heard(curves))
    hear(window.header.timeline, "Freeze: starts at random")
    assert "15:56:30" not in heard(window.header.timeline)


def test_a_covered_panel_keeps_its_answer(small, hear, qtbot):
    window = small("15:51")
    hear(window.panel("tiers").bars, "Tier 1")
    window.docks["tiers"].cover("Predict first")
    qtbot.waitUntil(lambda: "Tier 1" not in heard(window.panel("tiers").bars))


def test_the_worked_table_the_steps_and_the_heatmap_give_their_figures(small, hear):
    window = small("15:51")
    rows = window.show_panel("table").rows
    table = QAccessible.queryAccessibleInterface(rows)
    cells = [table.child(place).text(NAME).strip() for place in range(table.childCount())]
    assert {"Demand", *rows.texts()[1]} <= set(cells)
    stepper = window.show_panel("stepper")
    stepper.go_to(stepper.steps.last)
    hear(stepper.picture, "Buyers: ", "broker A, 600 of 600 filled")
    hear(stepper.strip, "Tier 1: 1 match.")
    chart = window.show_panel("chart")
    chart.underlay_action.trigger()
    hear(chart.area, "the most shares rested at about 10.0")


@pytest.mark.parametrize(("language", "scenario"), [("en", "demo"), ("fr", "etf")])
@pytest.mark.long
def test_no_painted_widget_on_show_is_without_a_name_and_a_figure(open_window, qtbot, language, scenario):
    window = open_window(scenario, "15:58")
    window.set_language(language)
    seen = set()
    for name in window.docks:
        panel = window.show_panel(name)
        if name == "compare":
            qtbot.waitUntil(lambda panel=panel: not panel.job.running, timeout=120_000)
        for each in (*panel.findChildren(Canvas), *panel.findChildren(QGraphicsView)):
            if each.isVisible() and name != "captions":
                seen.add(name)
                assert heard(each, NAME), name
                qtbot.waitUntil(lambda each=each: any(map(str.isdigit, heard(each))), timeout=30_000)
    assert {"ladder", "chart", "official"} <= seen


def test_a_frame_makes_no_words(small, hear):
    window = small("15:51")
    hear(window.header.timeline, "15:51:00")
    window.controller.clock.seek(at("15:52"))
    window.repaint()
    assert "15:51:00" in heard(window.header.timeline)
    hear(window.header.timeline, "15:52:00")
