"""The ladder, the curves and the ticket give each figure one name, one colour and one value."""

import re

import numpy as np
import pytest
from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QHelpEvent, QPalette
from PySide6.QtWidgets import QApplication, QToolTip

from engine.model.prices import dollars
from engine.model.times import at
from engine.words import formats
from gui.panels.ladder_rows import Spot
from gui.theme import theme
from gui.widgets.auction.ink import Ink
from tests.gui.driving import click, fill_ticket, type_in
from tests.gui.shell.test_drawing import Camera

PRICE = re.compile(r"\d\d\.\d\d")


def hue_of(label):
    return label.palette().color(QPalette.ColorRole.WindowText).name()


def ladder_of(window):
    view = window.panel("ladder").view
    view.grab()
    return view


def tooltip_at(view, box):
    point = box.center().toPoint()
    QApplication.sendEvent(view, QHelpEvent(QEvent.Type.ToolTip, point, view.mapToGlobal(point)))
    text = QToolTip.text()
    for widget in QApplication.topLevelWidgets():
        if widget.windowType() == Qt.WindowType.ToolTip:
            widget.close()
    return text


def added_by_ticket(curves):
    """The dashed demand less the solid one, at each step of either."""
    solid = curves.curves["buy"].getData()
    dashed = curves.with_ticket["buy"].getData()
    if not np.array_equal(solid[0], dashed[0]):
        return None
    return tuple(set(dashed[1] - solid[1]))


@pytest.mark.long
def test_every_frame_has_the_ticket_and_the_curves_on_one_book(open_window, qtbot):
    window = open_window("demo", "15:50", real_frames=True)
    curves = window.show_panel("curves")
    ticket = fill_ticket(window, "buy", "moc", "1,000")
    window.drawing.settle()
    curves.refresh()
    ladder = window.panel("ladder").view

    def look():
        in_ticket = PRICE.search(ticket.note.text().rsplit(". ", 1)[-1])[0]
        prices = in_ticket, PRICE.search(curves.verdict.text())[0], formats.price(ladder.rows.marks["would_close"])
        return added_by_ticket(curves), prices

    camera = Camera(window, look)
    window.controller.clock.set_speed(60)
    window.controller.clock.play()
    qtbot.waitUntil(lambda: window.controller.clock.time > at("15:54"), timeout=60_000)
    window.controller.clock.pause()
    window.removeEventFilter(camera)
    assert {added for added, _ in camera.pictures} == {(1_000,)}
    assert [prices for _, prices in camera.pictures if len(set(prices)) > 1] == []
    assert len({prices for _, prices in camera.pictures}) > 1


def test_the_curves_have_a_dashed_green_for_now_a_solid_one_for_the_close_and_yellow_for_near(small):
    window = small("15:55")
    curves = window.show_panel("curves")

    def line():
        pen = curves.line.opts["pen"]
        assert hue_of(curves.verdict) == pen.color().name()
        return pen.color().name(), pen.style()

    assert line() == (theme().filled, Qt.PenStyle.DashLine) and curves.caption.text() == "would close now"
    window.controller.focus.study("near")
    assert line() == (theme().near, Qt.PenStyle.SolidLine)
    window.controller.focus.study("close")
    window.controller.clock.seek(at("16:00"))
    assert line() == (theme().filled, Qt.PenStyle.SolidLine)


def test_the_ladder_says_of_when_each_of_its_prices_is(open_window):
    window = open_window("demo", "15:50")
    view = ladder_of(window)
    now, message = window.controller.shown.view.reference, window.controller.shown.view.message
    assert len({now, message.reference, message.near, message.far}) == 4
    assert "REF NOW" in [note.text for note in view._notes]
    reference = view.box(Spot("continuous", "buy", view.rows.row_of(view.rows.reference)))
    assert f"Reference price now: {formats.price(now)}." in tooltip_at(view, reference)
    view.scroll_by(-30)
    view.grab()
    tips = {tag.mark: tooltip_at(view, view.tag_box(tag)) for tag in view.tags}
    assert f"Near price in the message of 15:50:00: {formats.price(message.near)}." in tips["near"]
    assert f"Far price in the message of 15:50:00: {formats.price(message.far)}." in tips["far"]
    assert "Would close now" in tips["would_close"]


def test_only_the_trainer_view_marks_where_it_would_close_and_never_in_a_lesson(open_window):
    window = open_window("demo", "15:55")
    assert ladder_of(window).rows.marks["would_close"] == window.controller.shown.call.price
    window.controller.shown.set_trainer(False)
    assert "would_close" not in ladder_of(window).rows.marks
    lesson = open_window("01-moc-and-loc", "15:59")
    assert lesson.controller.mode == "lesson" and "would_close" not in ladder_of(lesson).rows.marks


def test_a_ladder_on_its_own_still_follows_where_it_would_close(open_window, qtbot):
    window = open_window("demo", "15:45")
    for name, dock in window.docks.items():
        dock.setVisible(name == "ladder")
    window.controller.clock.seek(at("15:57"))
    price = window.controller.shown.viewpoint.call.price
    qtbot.waitUntil(lambda: ladder_of(window).rows.marks.get("would_close") == price)


@pytest.mark.parametrize("rows_scrolled", [-60, 60])
def test_prices_beyond_an_end_are_in_order_and_on_no_row(open_window, rows_scrolled):
    view = ladder_of(open_window("demo", "15:50"))
    view.scroll_by(rows_scrolled)
    view.grab()
    from_left = sorted(view.tags, key=lambda tag: tag.left)
    prices = [dollars(tag.text.split()[-1]) for tag in from_left]
    assert {"near", "far"} <= {tag.mark for tag in from_left} and prices == sorted(prices)
    assert {tag.text[0] for tag in from_left} == {"▲" if rows_scrolled < 0 else "▼"}
    assert [view.spot_at(view.tag_box(tag).center()) for tag in from_left] == [None] * len(from_left)


@pytest.mark.parametrize("trainer", [True, False])
def test_through_an_extension_the_ladder_has_the_close_and_the_market_and_no_old_message(open_window, trainer):
    window = open_window("extension", "15:59:55")
    window.controller.shown.set_trainer(trainer)
    while_delayed = "would_close" if trainer else "found"
    for time, mark in (("16:00:05", while_delayed), ("16:08", while_delayed), ("16:10:05", "close")):
        window.controller.clock.seek(at(time))
        rows = ladder_of(window).rows
        assert not {"near", "far"} & rows.marks.keys()
        assert rows.row_of(rows.marks[mark]) in rows.axis.places
        assert rows.cell_at(Spot("continuous", "buy", rows.row_of(window.controller.shown.view.bid, "buy"))).shown


def test_the_ticket_is_red_only_after_a_try(small):
    ticket = fill_ticket(small("15:57"), "buy", "moc", "100")
    assert "(rule" in ticket.note.text() and hue_of(ticket.note) == theme().text
    assert not ticket.send_button.property("solid")
    click(ticket.send_button)
    assert hue_of(ticket.note) == theme().error
    type_in(ticket.qty, "5,0")
    assert hue_of(ticket.note) != theme().error and not ticket.qty.property("faulty")
    click(ticket.send_button)
    assert hue_of(ticket.note) == theme().error and ticket.qty.property("faulty")


def test_step_through_names_where_it_would_close(small):
    caption = small("15:55").show_panel("stepper").caption
    assert caption.text().startswith("would close now at 10.01 · ") and hue_of(caption) == theme().filled


def test_the_closing_books_totals_subtract_to_its_imbalance(open_window, monkeypatch):
    window = open_window("demo", "15:50")
    written = []
    write = Ink.write
    monkeypatch.setattr(
        Ink, "write", lambda ink, box, *texts, **how: written.extend(texts) or write(ink, box, *texts, **how)
    )
    window.panel("message").picture.grab()
    buying, selling = (int(text.split()[-1].replace(",", "")) for text in written if text.startswith("with LOC"))
    assert f"imbalance now: buy {buying - selling:,}" in written
