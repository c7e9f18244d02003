"""What the projector shows at each part of a class."""

from typing import Literal, NamedTuple

from PySide6.QtCore import QObject, QSize, Qt, Signal

from engine.files.loading import Loaded
from gui.features.host.live import LiveClass
from gui.features.host.orders import OrdersPanel
from gui.panels.base import Panel
from gui.shell.arrangement import Arrangement, across, down, tabs
from gui.shell.dock import Dock
from gui.shell.stage import StageHolder
from gui.shell.window import Window

Scene = Literal["join", "market", "scores", "why"]

_ROOM = QSize(1090, 590)  # the room that the largest scene needs, measured in French
_CROWD = 60  # more names than this take room from the QR code


class ClassDocks(NamedTuple):
    join: Dock[Panel]
    people: Dock[Panel]
    leaderboard: Dock[Panel]
    scores: Dock[Panel]
    orders: Dock[OrdersPanel]
    answers: Dock[Panel]


class Scenes(QObject):
    moved = Signal()

    def __init__(self, window: Window, live: LiveClass, docks: ClassDocks) -> None:
        super().__init__(live)
        self._window = window
        self._live = live
        self._docks = docks
        self._first_screen = window.first_screen
        self._shared_docks = window.services.shared_docks
        self._holder = StageHolder(window.stage, on_lost=self.moved.emit, on_layout=self._follow_layout)
        self._scene: Scene = "join"
        self._round = live.classroom.round
        self._debriefed = self._round.closed
        self._directing = False
        self._crowded = False
        live.turned.connect(self._follow_round)
        window.controller.staged.ended.connect(self._follow_round, Qt.ConnectionType.QueuedConnection)
        live.looked.connect(self._count_heads)
        self._shared_docks.directing.wanted.connect(self._make_room_to_direct)
        window.controller.run_changed.connect(self._follow_run)

    @property
    def shown(self) -> Scene | None:
        """The scene on the stage, or None while a lesson or one of the trainer's own layouts has the window."""
        return self._scene if self._holder.has_stage else None

    def can_show(self, scene: Scene) -> bool:
        round = self._live.classroom.round
        if scene == "join" or round.closed:
            return True
        return scene == "market" and round.live

    def begin(self) -> None:
        round = self._live.classroom.round
        if round.closed:
            self.show("scores")
        elif round.started and round.live:
            self.show("market")
        else:
            self.show("join")

    def show(self, scene: Scene) -> None:
        round_closed = self._live.classroom.round.closed
        if round_closed and scene != "join":
            if not self._return_to_round():
                return
            self._open_debrief(at_close=scene != "market")
        self._scene = scene
        self._directing = False
        self._holder.take()
        if round_closed:
            self._first_screen.tiers.panel.show_bars()
        self._arrange()

    def rewind(self) -> None:
        """Rewinds the closed round to its first imbalance message, with the hidden book on show."""
        self.show("market")
        controller = self._window.controller
        controller.clock.pause()
        controller.clock.seek(max(self._live.classroom.round.start, controller.shown.view.rules.imbalance_from))

    def leave(self) -> None:
        self._holder.leave()
        self.moved.emit()

    def toggle_directing(self) -> None:
        dock = self._shared_docks.directing
        if dock.in_view:
            dock.close()
            self._directing = False
            self._arrange()
        else:
            dock.bring_forward()

    # A closed round

    def _return_to_round(self) -> bool:
        """Puts the round's run back in the window. Returns False if the run that is there may not be left."""
        if self._live.on_screen:
            return True
        round = self._live.classroom.round
        return self._window.controller.open(Loaded(round.scenario), round.run)

    def _open_debrief(self, *, at_close: bool) -> None:
        """Shows the hidden book under the seats' names. With `at_close`, also moves the clock to the close."""
        controller = self._window.controller
        self._live.look()
        controller.shown.set_trainer(True)
        if at_close and controller.shown.view.close is None:
            controller.clock.pause()
            controller.clock.seek(self._live.classroom.round.time)

    # Following the class and the window

    def _follow_round(self) -> None:
        round = self._live.classroom.round
        if round is not self._round:
            self._round = round
            self._debriefed = False
            self.show("market" if self._live.roster else "join")
        elif round.closed and not round.set_aside and not self._debriefed:
            if not self._window.controller.staged.staging:  # the room watches the call before it sees the scores
                self._debriefed = True
                self.show("scores")
        elif round.live and round.started and self.shown == "join":
            self.show("market")

    def _follow_run(self) -> None:
        if not self._live.on_screen:
            self.leave()

    def _follow_layout(self, layout_before: str) -> None:
        """Keeps the scene on entering or leaving the full screen. Any other change of layout ends it."""
        if "present" in (layout_before, self._window.layout_name):
            self._arrange()
        else:
            self.leave()

    def _count_heads(self) -> None:
        crowded = len(self._live.roster) > _CROWD
        if crowded != self._crowded:
            self._crowded = crowded
            if self.shown == "join":
                self._arrange()

    def _make_room_to_direct(self) -> None:
        if self.shown == "market" and self._live.classroom.round.live:
            self._directing = True
            self._arrange(afresh=True)  # afresh, since the trainer may have closed the panel in this arrangement

    # Arranging

    def _arrange(self, *, afresh: bool = False) -> None:
        self._holder.arrange(self._arrangement(), _ROOM, afresh=afresh)
        if self.shown == "scores":
            self._docks.scores.bring_forward()
        self.moved.emit()

    def _arrangement(self) -> Arrangement:
        docks = self._docks
        why = self._shared_docks.why
        if self._scene == "join":
            join_share = 42 if self._crowded else 62
            return across((docks.join, join_share), (docks.people, 100 - join_share))
        if self._scene == "scores":
            return across((self._first_screen.tiers, 35), (tabs(docks.scores, why), 65))
        if self._scene == "why":
            return across((docks.orders, 55), (tabs(why, self._shared_docks.stepper), 45))
        if self._live.classroom.round.closed:
            return self._replayed_market()
        return self._live_market()

    def _live_market(self) -> Arrangement:
        """Returns the arrangement for a live round. The directing panel goes under the chart, which stays in view."""
        screen = self._first_screen
        middle = down((screen.message, 42), (screen.chart, 58))
        market = across((screen.ladder, 33), (middle, 67))
        if self._directing:
            market = down((market, 78), (self._shared_docks.directing, 22))
        return across((market, 75), (self._docks.leaderboard, 25))

    def _replayed_market(self) -> Arrangement:
        screen = self._first_screen
        middle = down((screen.message, 42), (tabs(screen.chart, screen.curves, self._shared_docks.why), 58))
        return across((screen.ladder, 29), (middle, 43), (screen.tiers, 28))
