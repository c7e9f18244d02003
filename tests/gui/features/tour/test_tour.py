import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from engine.model.times import at
from engine.words import formats
from gui.features.tour.stops import STOPS
from tests.gui.driving import blotter, send, sit_exam


def start(window):
    presenting = window.features["tour"]
    presenting.button.trigger()
    presenting.tour.timer.stop()
    QApplication.processEvents()
    return presenting.tour


@pytest.mark.long
def test_the_tour_runs_by_itself_in_two_minutes_and_leaves_the_run_alone(small, qtbot):
    window = small()
    send(window, "buy", "moc", "300", time="15:48")
    run, before = window.session.run, blotter(window)
    tour = start(window)
    stage, controller, seconds, said, views = tour.window, tour.window.controller, 0, {}, {}
    while window.features["tour"].tour:
        stop = STOPS[tour.place]
        name = stop.begin.__name__
        shown = {each for each, dock in stage.docks.items() if not dock.isHidden()}
        assert shown == {"narration", *stop.panels}
        said[name] = stage.panel("narration").subtitle.text
        views.setdefault(name, []).append(
            (controller.clock.time, controller.shown.view.message, controller.shown.view.close)
        )
        if name == "hidden_book":  # to its last second
            assert formats.qty(stage.panel("ladder").view.rows.cells["closing", "buy", None].shown) in said[name]
        elif name == "freeze":
            assert controller.shown.view.period == "freeze" and stage.panel("ticket").note.text().startswith("Rejected")
        elif name == "why":
            assert "U1" in stage.panel("why").answer.toPlainText()
        elif name == "compare":
            qtbot.waitUntil(lambda: stage.panel("compare").compared is not None, timeout=120_000)
            both = stage.panel("compare").compared.comparison
            assert both.first.close < views["call"][0][2].price < both.second.close
            assert all(formats.price(each.close) in said[name] for each in (both.first, both.second))
        QApplication.processEvents()
        assert stage.isActiveWindow()  # or its keys would be dead
        tour.advance(1)
        seconds += 1
    assert seconds == 120
    assert formats.qty(views["send_order"][-1][1].qty) in said["send_order"]
    assert all(formats.price(views["call"][0][2].price) in said[name] for name in ("tiers", "try_again"))
    assert "sold 30,000 of" in said["tiers"]
    wound = [time for time, _, _ in views["rewind"]]
    assert wound == sorted(wound, reverse=True) and len(set(wound)) > 3 and wound[-1] < views["write_order"][0][0]
    assert window.isVisible() and not stage.isVisible()
    assert (window.session.run, window.controller.clock.time, blotter(window)) == (run, at("15:48"), before)


@pytest.mark.long
def test_the_keys_pause_skip_and_stop_it(small):
    window = small()
    tour = start(window)
    QTest.keyClick(tour.window, Qt.Key.Key_Space)
    tour.advance(60)
    assert tour.place == 0 and not tour.window.controller.clock.playing
    QTest.keyClick(tour.window, Qt.Key.Key_Right)
    assert tour.place == 1
    QTest.keyClick(tour.window, Qt.Key.Key_PageDown)
    assert tour.place == 2
    QTest.keyClick(tour.window, Qt.Key.Key_Escape)
    assert window.isVisible() and window.features["tour"].tour is None
    sit_exam(window)
    assert not window.features["tour"].button.isVisible()
