from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest

from engine.model.times import SECOND, at
from tests.gui.driving import LEFT, blotter, choose_scenario, click, pick, send, use_seed


def drag_timeline(window, *times):
    line = window.header.timeline
    points = [QPoint(round(line.x_of(at(time))), 12) for time in times]
    QTest.mousePress(line, LEFT, pos=points[0])
    for point in points[1:]:
        QTest.mouseMove(line, point)
    QTest.mouseRelease(line, LEFT, pos=points[-1])


def test_play_moves_the_clock_and_pause_stops_it(window, qtbot):
    assert window.header.banner.clock == "15:45:00"
    pick(window.header.speed, "120×")
    click(window.header.play)
    qtbot.waitUntil(lambda: window.header.banner.clock > "15:45:05", timeout=20_000)
    click(window.header.play)
    paused = window.controller.clock.time
    qtbot.wait(60)
    assert window.controller.clock.time == paused


def test_the_buttons_step_by_message_and_by_period(small):
    window = small()
    header, banner = window.header, window.header.banner
    assert (banner.badge, banner.countdown) == ("FREE ENTRY", "Closing call in 15:00 · first message in 5:00")
    click(header.step)
    click(header.step)
    assert (banner.clock, banner.badge) == ("15:50:10", "IMBALANCE PERIOD")
    click(header.next)
    assert (banner.clock, banner.badge) == ("15:56:30", "FREEZE")
    assert banner.allows == "No new MOC. New LOC orders are pegged to the reference price."
    click(header.next)
    assert banner.allows == "Closed at 10.01: 2,100 shares, or $21,021, in the call."
    click(header.back)
    assert banner.clock == "15:56:30"


def test_playing_stops_at_the_call_whatever_the_frame_rate(open_window):
    logs = []
    for speed, frame in ((120, 0.25), (60, 0.137)):
        window = open_window("demo", "15:58")
        controller = window.controller
        controller.clock.set_speed(speed)
        controller.clock.play()
        while controller.clock.playing:
            controller.clock.advance(frame)
        assert controller.clock.time == at("16:00")
        logs.append(list(window.session.run.events()))
    assert logs[0] == logs[1]


def test_dragging_back_shows_exactly_what_was_there(window):
    drag_timeline(window, "15:53")
    there = window.controller.clock.time, blotter(window, "messages"), dict(window.panel("ladder").view.rows.marks)
    assert abs(there[0] - at("15:53")) <= SECOND
    drag_timeline(window, "15:53", "16:05", "15:46", "15:53")
    assert (window.controller.clock.time, blotter(window, "messages"), window.panel("ladder").view.rows.marks) == there


def test_the_timeline_moves_from_the_keyboard(window):
    QTest.keyClick(window.header.timeline, Qt.Key.Key_PageDown)
    QTest.keyClick(window.header.timeline, Qt.Key.Key_Left)
    assert window.header.banner.clock == "15:45:50"


def test_an_order_in_the_past_starts_a_branch_that_can_be_undone(small):
    window = small()
    send(window, "buy", "moc", "100", time="15:52")
    send(window, "sell", "moc", "200", time="15:47")
    window.controller.clock.seek(at("15:55"))
    assert [row[2:5] for row in blotter(window)] == [["Sell", "MOC", "200"]]
    click(window.notices.shown[-1].buttons[0])
    assert window.header.banner.clock == "15:52:00"
    assert [row[2:5] for row in blotter(window)] == [["Buy", "MOC", "100"]]


def test_the_pickers_restart_with_another_scenario_seed_or_rulebook(window):
    bar = window.scenario_bar
    send(window, "buy", "moc", "100", time="15:46")
    use_seed(window, "99")
    assert (window.session.run.scenario.seed, window.header.banner.clock, blotter(window)) == (99, "15:45:00", [])
    pick(bar.rules, "2019 rules")
    assert window.header.banner.clock == "15:35:00"
    assert "Freeze" not in [stretch.label for stretch in window.header.timeline.stretches]
    choose_scenario(window, "ordinary")
    window.controller.clock.pause()
    pick(window.header.symbol, "TNDR")
    assert "at the reference price, 0.4" in window.panel("message").caption.text()


def test_an_extension_shows_in_the_banner_the_timeline_and_the_message(open_window):
    window = open_window("extension", "16:01")
    assert window.header.banner.badge == "EXTENSION"
    assert "Extension" in [stretch.label for stretch in window.header.timeline.stretches]
    assert window.panel("message").note.text().startswith("Delayed: the call found")
    assert "must oppose the imbalance" in send(window, "buy", "loc", "100", "18.50")
