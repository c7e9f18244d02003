from itertools import combinations

import pytest
from PySide6.QtCore import QPointF
from PySide6.QtWidgets import QApplication

from engine.model.prices import DOLLAR
from engine.model.times import SECOND, at
from engine.words import formats
from gui.panels.chart_tags import Scale
from tests.gui.driving import send

BOOK = """time,id,symbol,side,type,qty,price,broker
15:30,bid,ABC,buy,limit,500,10.00,M
15:30,ask,ABC,sell,limit,1000,10.02,M
15:30,wall,ABC,sell,limit,90000,10.10,M
15:31,fund,ABC,buy,moc,1000,,A
15:32,low,ABC,sell,loc,400,10.00,B
"""
# The call finds 11.00 and waits. A seller comes at 16:02, whom only the trainer can see.
DELAYED = """time,id,symbol,side,type,qty,price,broker
15:30,bid,ABC,buy,limit,500,10.00,M
15:30,ask,ABC,sell,limit,500,10.02,M
15:30,wall,ABC,sell,limit,9000,11.00,M
15:31,fund,ABC,buy,moc,5000,,A
"""
SELLER = "16:02,late,ABC,sell,loc,5000,10.05,B\n"


def chart_of(window):
    chart = window.show_panel("chart")
    QApplication.processEvents()
    return chart


def labels(chart):
    return [item for item in (*chart.lines.labels.values(), chart.close_mark.label) if item.isVisible()]


def words(items):
    return [" ".join(item.toPlainText().split()) for item in items]


def prices(chart, line):
    return list(chart.lines.curves[line].getData()[1])


def readout(chart, time):
    chart.area.scene().sigMouseMoved.emit(chart.prices.vb.mapViewToScene(QPointF(at(time) / SECOND + 0.5, 10.05)))
    return chart.crosshair.readout.toPlainText().splitlines()


def test_the_recovery_through_an_extension_is_drawn_and_ends_in_the_close(open_window):
    window = open_window("extension", "16:08")
    chart = chart_of(window)
    now = window.controller.shown.call.price
    found = window.controller.shown.view.delayed.price
    assert found > now and found / DOLLAR in prices(chart, "would_close")
    assert prices(chart, "would_close")[-1] == now / DOLLAR
    assert f"Would close now {formats.price(now)}" in words(labels(chart))
    assert words(chart.tags.shown)[:3] == [f"Found {formats.price(found)}", "Block to buy 230,000", "Sellers step in"]
    window.controller.clock.seek(at("16:10"))
    close = formats.price(window.controller.shown.view.close.price)
    assert words(labels(chart)) == ["Acceptance limit", "Ref", f"Close {close}"]


def test_the_line_ends_at_the_tiers_price_in_every_frame(open_window):
    window = open_window("extension", "16:00", real_frames=True)
    chart = chart_of(window)
    window.drawing.settle()
    tiers = window.panel("tiers")
    for second in range(7, 120, 7):
        window.session.run.seek(at("16:00") + second * SECOND)
        window.controller.refresh()
        while window.drawing.busy:
            window.drawing.next_frame()
            price = chart.lines.labels["would_close"].toPlainText().split()[-1]
            assert price in tiers.caption.text()


def test_the_trader_view_has_no_such_line_and_no_pixel_of_the_hidden_book(small):
    pictures = []
    for orders in (DELAYED, DELAYED + SELLER):
        window = small("16:05", orders)
        chart = chart_of(window)
        assert prices(chart, "would_close")
        window.controller.shown.set_trainer(False)
        QApplication.processEvents()
        assert not prices(chart, "would_close")
        pictures.append(chart.area.grab().toImage())
    assert pictures[0] == pictures[1]


def test_the_trader_views_scale_keeps_nothing_of_the_trainers(small):
    ranges = []
    for orders in (BOOK, BOOK + "15:46,more,ABC,buy,moc,5000,,A\n"):
        window = small("15:48", orders)
        chart = chart_of(window)
        window.controller.shown.set_trainer(False)
        ranges.append(chart.prices.viewRange())
    assert ranges[0] == ranges[1]


@pytest.mark.parametrize("trainer", [True, False])
def test_the_edge_of_the_band_comes_by_itself_when_the_price_nears_it(open_window, trainer):
    window = open_window("extension", "15:55")
    window.controller.shown.set_trainer(trainer)
    chart = chart_of(window)
    assert "Band" not in words(labels(chart))
    window.controller.clock.seek(at("15:56"))
    assert "Band" in words(labels(chart))
    assert not prices(chart, "band_low")
    chart.options["band"].trigger()
    assert prices(chart, "band_low")


@pytest.mark.parametrize("trainer", [True, False])
def test_my_order_is_named_at_its_jump(small, trainer):
    window = small("15:52:03", BOOK)
    window.controller.shown.set_trainer(trainer)
    send(window, "buy", "moc", "2000")
    window.controller.clock.seek(at("15:53"))
    assert words(chart_of(window).tags.shown) == ["Your buy of 2,000"]


def test_the_readout_lists_a_figure_under_the_time_that_it_is_from(small):
    chart = chart_of(small("16:05", DELAYED + SELLER))
    rows = readout(chart, "16:03:04")
    assert rows[:4] == ["15:59:50", "Ref  10.01", "16:00:00", "Buy  5,000"]
    assert rows[4:6] == ["16:03:00", "Would close now  10.05"]


def test_a_close_with_no_call_is_named_too(small):
    chart = chart_of(small("16:01", "time,id,symbol,side,type,qty,price\n15:30,bid,ABC,buy,limit,500,9.99\n"))
    assert "Close 10.00" in words(labels(chart))


@pytest.mark.parametrize("size", [(1090, 560), (1600, 900)])
@pytest.mark.parametrize("scenario", ["trade-extension", "rebalance"])
@pytest.mark.long
def test_no_words_overlap_or_leave_the_plot(open_window, scenario, size):
    window = open_window(scenario, size=size)
    chart = chart_of(window)
    for time in ("15:48", "15:56:05", "15:57:10", "16:00:40", "16:10"):
        window.controller.clock.seek(at(time))
        scale = Scale(chart.prices)
        periods = [period.label for period in (chart.freeze, chart.extension) if period.label.isVisible()]
        boxes = [scale.box_of(item).adjusted(1, 1, -1, -1) for item in (*labels(chart), *chart.tags.shown, *periods)]
        assert all(scale.bounds.contains(box) for box in boxes), time
        assert not any(one.intersects(other) for one, other in combinations(boxes, 2)), time


def test_a_held_answer_takes_the_line_and_the_hidden_causes_away(open_window):
    window = open_window("extension", "15:58")
    chart = chart_of(window)
    window.controller.shown.hold_answer(True)
    window.controller.refresh()
    assert not prices(chart, "would_close")
    assert words(chart.tags.shown) == ["230,500 more to buy"]
