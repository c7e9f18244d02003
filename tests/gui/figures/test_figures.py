"""One figure, one name: every figure on screen is read at every paint, as the window really draws."""

import pytest
from PySide6.QtCore import QCoreApplication, QEventLoop

from engine.analysis.explaining import Selection
from engine.model.times import SECOND, at
from gui.controller import clock
from gui.panels.message import MessagePanel
from gui.panels.tiers import TiersPanel
from tests.gui.driving import blotter, click, fill_ticket, send, type_in
from tests.gui.figures.judging import Judge
from tests.gui.figures.screen import note_what_canvases_paint

FASTEST = 120
LAYOUTS = ("watch", "teach", "trade", "present")
LONGEST_FRAME = 0.04  # seconds; or on a busy machine the clock would run far past where it is wanted
STAGED_STEP = 0.3  # seconds that are added to each frame of a staged call


class Visit:
    """A window on its own clock, with a judge of every frame."""

    def __init__(self, window):
        self.window = window
        self.clock = window.controller.clock
        self.clock.set_motion(True)
        self.clock.set_speed(FASTEST)
        self._rest()
        self.judge = Judge(window)

    @property
    def faults(self):
        return "\n".join(self.judge.faults.values())

    def _until(self, is_done):
        """While it waits, the clock is kept giving frames."""
        while not is_done():
            self.clock.animate(0.05)
            QCoreApplication.processEvents(QEventLoop.ProcessEventsFlag.WaitForMoreEvents)
        QCoreApplication.processEvents()

    def _rest(self):
        """A clock that is playing never rests."""
        self._until(lambda: self.clock.playing or not self.window.drawing.busy)

    def show(self, *panels):
        for panel in panels:
            self.window.show_panel(panel)
        self._rest()

    def open_beside(self, panel, neighbour):
        self.window.docks[panel].beside = neighbour
        self.show(panel)

    def play_to(self, time):
        self._play_until(at(time))

    def play_for(self, seconds):
        self._play_until(self.clock.time + seconds * SECOND)

    def _play_until(self, time):
        self.clock.play()
        self._until(lambda: self.clock.time >= time or not self.clock.playing)

    def jump(self, *times):
        for time in times:
            self.clock.seek(at(time))
            self._rest()

    def pause(self):
        self.clock.pause()
        self._rest()

    def watch_staging(self):
        staged = self.window.controller.staged
        assert staged.staging
        while staged.staging:
            staged.advance(STAGED_STEP)
            QCoreApplication.processEvents()
        self._rest()

    def play_through_call(self, time):
        self.play_to(time)
        self.watch_staging()

    def replay(self):
        self.show("message")
        click(self.window.panel("message").replay)
        self.watch_staging()

    def see_as(self, view):
        self.window.controller.shown.set_trainer(view == "trainer")
        self._rest()


@pytest.fixture
def visit(open_window, monkeypatch):
    note_what_canvases_paint(monkeypatch)
    monkeypatch.setattr(clock, "_LONGEST_FRAME", LONGEST_FRAME)

    def open_one(*where, **options):
        return Visit(open_window(*where, real_frames=True, **options))

    return open_one


def test_the_figures_agree_through_an_order_the_call_and_a_rewind(visit):
    demo = visit("demo", "15:49:30")
    demo.open_beside("why", "chart")
    send(demo.window, "buy", "moc", "5,000")
    fill_ticket(demo.window, "sell", "moc", "20,000")
    demo.play_to("15:51:30")
    demo.jump("15:59:59")
    demo.play_through_call("16:00")
    demo.jump("15:53")
    demo.see_as("trader")
    demo.play_to("15:53:30")
    assert not demo.faults, demo.faults
    assert demo.judge.compared >= {
        *("reference now", "message near", "message far", "MOC to buy now", "MOC to sell now"),
        *("would close now", "would close now: shares", "would close now: my shares"),
        *("close", "close: shares", "close: dollars", "close: tier 1", "close: my shares"),
    }
    assert len(demo.judge.values["would close now"]) > 2


@pytest.mark.long
def test_presents_caption_keeps_up_with_jumps(visit):
    demo = visit("demo", "15:55", layout="present")
    demo.play_to("15:56")
    demo.pause()
    demo.jump("15:52", "16:00", "15:58")
    assert not demo.faults, demo.faults
    assert {"message near", "close"} <= demo.judge.compared


def test_a_fill_and_a_rewind_reach_every_panel_before_the_next_paint(visit):
    demo = visit("demo", "15:52", layout="trade")
    demo.see_as("trader")
    demo.open_beside("why", "blotter")
    send(demo.window, "buy", "limit", "300", "42.50")
    demo.jump("16:00")
    demo.show("chart")
    demo.jump("15:51")
    assert not demo.faults, demo.faults
    assert demo.judge.values["position"] == {"0", "300"}


def test_a_panel_that_reads_a_newer_call_just_before_a_paint_is_not_alone(visit):
    demo = visit("demo", "15:52")
    demo.window.session.run.seek(at("15:58"))
    demo.window.panel("curves").refresh()
    demo.window.repaint()
    assert not demo.faults, demo.faults
    assert "would close now" in demo.judge.compared


# The judge can fail.


def test_a_panel_that_lags_is_caught(visit, monkeypatch):
    monkeypatch.setattr(TiersPanel, "topics", ())
    monkeypatch.setattr(TiersPanel, "refresh_figures", lambda panel: None)
    demo = visit("demo", "15:52")
    demo.jump("15:58")
    assert "would close now differs between ladder and tiers" in demo.faults


def test_a_picture_that_is_not_painted_again_is_caught(visit):
    demo = visit("demo", "15:52")
    demo.window.panel("ladder").view.update = lambda: None
    demo.jump("15:58")
    assert "message near in ladder is not the engine's" in demo.faults


def test_a_figure_with_no_name_is_caught(visit, monkeypatch):
    monkeypatch.setattr(MessagePanel, "_fit_caption", lambda panel: panel.caption.setText("fair value 42.17"))
    demo = visit("demo", "15:52")
    demo.jump("15:52:10")
    assert "42.17 in “fair value 42.17”" in demo.faults


# The full walks


def tabs_of(walk):
    """Brings each panel that is behind a tab forward in turn, and then puts the first ones back."""
    docks = walk.window.docks
    in_front = [name for name, dock in docks.items() if dock.in_view]
    behind = [name for name, dock in docks.items() if dock.is_docked and not dock.in_view]
    for name in behind:
        walk.show(name)
        yield name
    walk.show(*in_front)


def play_each_tab(walk):
    for _ in tabs_of(walk):
        walk.play_for(20)


def open_explanations(walk, layout):
    walk.open_beside("why", "message" if layout == "present" else "blotter")
    walk.open_beside("table", "chart")


@pytest.mark.long
@pytest.mark.parametrize("view", ["trainer", "trader"])
@pytest.mark.parametrize("layout", LAYOUTS)
def test_the_demo_with_orders(visit, layout, view):
    demo = visit("demo", "15:49", layout="watch")
    send(demo.window, "buy", "moc", "5,000")
    demo.window.use_layout(layout)
    demo.see_as(view)
    demo.play_to("15:50:30")
    if layout != "present":
        send(demo.window, "buy", "limit", "300", "42.50")
        ticket = fill_ticket(demo.window, "sell", "moc", "20,000")
        demo.play_for(30)
        type_in(ticket.qty, "70,000")
        demo.play_for(30)
    open_explanations(demo, layout)
    demo.play_for(60)
    play_each_tab(demo)
    demo.pause()
    demo.jump("15:58", "15:46", "16:00", "15:52", "16:12", "15:59:58")
    demo.play_through_call("16:00")
    play_each_tab(demo)
    demo.pause()
    demo.replay()
    for _ in tabs_of(demo):
        demo.jump("15:55", "16:00")
    assert not demo.faults, demo.faults


@pytest.mark.long
@pytest.mark.parametrize(("layout", "view"), [*((layout, "trainer") for layout in LAYOUTS), ("watch", "trader")])
def test_an_extension(visit, layout, view):
    extension = visit("extension", "15:54")
    send(extension.window, "buy", "moc", "5,000")
    extension.window.use_layout(layout)
    extension.see_as(view)
    extension.jump("15:59:58")
    extension.play_to("16:00")
    if view == "trainer":
        extension.watch_staging()
    extension.play_to("16:02")
    if view == "trainer":
        extension.replay()
    open_explanations(extension, layout)
    extension.play_for(60)
    play_each_tab(extension)
    extension.pause()
    extension.jump("15:58", "16:08", "16:10", "16:04", "16:09:58")
    extension.play_through_call("16:10")
    play_each_tab(extension)
    assert not extension.faults, extension.faults


@pytest.mark.long
@pytest.mark.parametrize("subject", ["near", "far"])
def test_the_working_of_a_message_and_the_list_of_them(visit, subject):
    demo = visit("demo", "15:52")
    demo.show("curves")
    demo.open_beside("table", "ticket")
    demo.window.controller.focus.study(subject)
    blotter(demo.window, "messages")
    demo.play_for(90)
    demo.pause()
    demo.jump("15:51", "15:58")
    assert not demo.faults, demo.faults
    assert {f"{subject} worked: least imbalance", "worked at"} <= demo.judge.values.keys()


@pytest.mark.long
def test_why_my_order_fills(visit):
    demo = visit("demo", "15:52")
    send(demo.window, "buy", "moc", "5,000")
    demo.open_beside("why", "chart")
    demo.window.controller.focus.select(Selection("order", "U1"))
    demo.play_for(90)
    demo.jump("15:59:58")
    demo.play_through_call("16:00")
    assert not demo.faults, demo.faults
    assert {"would close now: my shares", "close: my dollars"} <= demo.judge.compared


@pytest.mark.long
@pytest.mark.parametrize("layout", ["watch", "present"])
def test_the_rules_of_2019(visit, layout):
    old = visit("demo", "15:39", rules="2019")
    send(old.window, "buy", "moc", "5,000")
    old.window.use_layout(layout)
    old.play_to("15:42")
    open_explanations(old, layout)
    play_each_tab(old)
    old.pause()
    old.jump("15:35", "15:59:58")
    old.play_through_call("16:00")
    assert not old.faults, old.faults
