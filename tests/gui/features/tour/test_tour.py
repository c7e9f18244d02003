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


def test_the_tour_runs_by_itself_in_two_minutes_and_leaves_the_run_alone(small):
    window = small()
    send(window, "buy", "moc", "300", time="15:48")
    run, before = window.session.run, blotter(window)
    tour = start(window)
    stage, said, seconds = tour.window, {}, 0
    while window.features["tour"].tour:
        if tour.place not in said:
            stop, view = STOPS[tour.place], stage.controller.view
            assert stop.panel is None or stage.docks[stop.panel].in_view
            said[tour.place] = stage.panel("captions").subtitle.text, view.period, stage.panel("ticket").note.text()
            closed, imbalances = view.close, [each.qty for each in view.messages]
        tour.advance(1)
        seconds += 1
    assert seconds == 120
    assert imbalances[19] < imbalances[18] - 20_000 and formats.qty(imbalances[19]) in said[6][0]
    assert said[8][1] == "freeze" and said[8][2].startswith("Rejected")
    assert formats.price(closed.price) in said[10][0] and "sold 30,000 of" in said[11][0]
    assert window.isVisible() and not stage.isVisible()
    assert (window.session.run, window.controller.time, blotter(window)) == (run, at("15:48"), before)


def test_the_keys_pause_skip_and_stop_it(small):
    window = small()
    tour = start(window)
    QTest.keyClick(tour.window, Qt.Key.Key_Space)
    tour.advance(60)
    assert tour.place == 0 and not tour.window.controller.playing
    QTest.keyClick(tour.window, Qt.Key.Key_Right)
    assert tour.place == 1
    QTest.keyClick(tour.window, Qt.Key.Key_Escape)
    assert window.isVisible() and window.features["tour"].tour is None
    sit_exam(window)
    assert not window.features["tour"].button.isVisible()
