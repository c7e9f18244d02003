"""What the projector shows at each part of a class."""

from typing import Literal

from PySide6.QtCore import QObject, QSize, Signal

from engine.files.loading import Loaded
from gui.features.host.live import LiveClass
from gui.panels.tiers import TiersPanel
from gui.shell.layouts import Arrangement, across, down
from gui.shell.window import Window

Scene = Literal["join", "market", "scores", "why"]

_ROOM = QSize(1090, 590)  # what any scene needs, in French
_CROWD = 60  # more names than this take room from the QR code
_CROWDED = across(("class_join", 42), ("class_people", 58))
_MARKET = across(("ladder", 35), (down(("message", 20), ("chart", 80)), 65))
_DIRECTED = across((down((_MARKET, 78), ("directing", 22)), 75), ("class_board", 25))
_REPLAY = across(("ladder", 29), (down(("message", 20), ("chart curves why", 80)), 43), ("tiers", 28))
_ARRANGEMENTS: dict[Scene, Arrangement] = {
    "join": across(("class_join", 62), ("class_people", 38)),
    "market": across((_MARKET, 75), ("class_board", 25)),
    "scores": across(("tiers", 35), ("class_scores why", 65)),
    "why": across(("class_orders", 55), ("why stepper", 45)),
}


class Scenes(QObject):
    moved = Signal()

    def __init__(self, window: Window, live: LiveClass) -> None:
        super().__init__(live)
        self.shown: Scene | None = None  # None while a lesson or one of the trainer's own layouts has the window
        self._window = window
        self._live = live
        self._layout = window.layout_name
        self._round = live.classroom.round
        self._debriefed = self._round.closed
        self._directing = self._crowded = False
        live.turned.connect(self._follow_round)
        live.looked.connect(self._count_heads)
        window.docks["directing"].wanted.connect(self._make_room_to_direct)
        window.layout_changed.connect(self._layout_changed)
        window.controller.run_changed.connect(self._run_changed)

    def can_show(self, scene: Scene) -> bool:
        round = self._live.classroom.round
        return scene == "join" or round.closed or (scene == "market" and round.live)

    def begin(self) -> None:
        round = self._live.classroom.round
        self.show("scores" if round.closed else "market" if round.started and round.live else "join")

    def show(self, scene: Scene) -> None:
        round = self._live.classroom.round
        controller = self._window.controller
        if round.closed and scene != "join":
            if not (self._live.on_screen or controller.open(Loaded(round.scenario), round.run)):
                return
            self._live.look()
            controller.shown.set_trainer(True)
            if scene != "market" and controller.shown.view.close is None:
                controller.clock.pause()
                controller.clock.seek(round.time)
        if lessons := self._window.services.lessons:
            lessons.put_away()
        self.shown = scene
        self._directing = False
        if round.closed:
            self._tiers().show_bars()
        self._arrange()

    def rewind(self) -> None:
        """To the first message, with the hidden book on show."""
        self.show("market")
        controller = self._window.controller
        controller.clock.pause()
        controller.clock.seek(max(self._live.classroom.round.start, controller.shown.view.rules.imbalance_from))

    def leave(self) -> None:
        if self.shown:
            self.shown = None
            self._window.stage(None)
            self.moved.emit()

    def give_way(self) -> None:
        """To the lessons, which have set a stage of their own."""
        self.shown = None
        self.moved.emit()

    def toggle_directing(self) -> None:
        dock = self._window.docks["directing"]
        if dock.in_view:
            dock.close()
            self._directing = False
            self._arrange()
        else:
            dock.bring_forward()

    def _make_room_to_direct(self) -> None:
        """Under the chart, which the room goes on watching."""
        if self.shown == "market" and self._live.classroom.round.live:
            self._directing = True
            self._window.stage(_ARRANGEMENTS["market"], _ROOM)  # or the stage would stay as its × left it
            self._arrange()

    def _count_heads(self) -> None:
        if self._crowded != (crowded := len(self._live.roster) > _CROWD):
            self._crowded = crowded
            if self.shown == "join":
                self._arrange()

    def _arrange(self) -> None:
        if self.shown:
            self._window.stage(self._arrangement(self.shown), _ROOM)
            if self.shown == "scores":
                self._window.show_panel("class_scores")
        self.moved.emit()

    def _arrangement(self, scene: Scene) -> Arrangement:
        if scene == "market" and self._live.classroom.round.closed:
            return _REPLAY
        if scene == "market" and self._directing:
            return _DIRECTED
        return _CROWDED if scene == "join" and self._crowded else _ARRANGEMENTS[scene]

    def _follow_round(self) -> None:
        round = self._live.classroom.round
        if round is not self._round:
            self._round = round
            self._debriefed = False
            self.show("market" if self._live.roster else "join")
        elif round.closed and not (self._debriefed or round.set_aside):
            self._debriefed = True
            self.show("scores")
            self._tiers().start_filling()
        elif round.live and round.started and self.shown == "join":
            self.show("market")

    def _tiers(self) -> TiersPanel:
        tiers = self._window.panel("tiers")
        assert isinstance(tiers, TiersPanel)
        return tiers

    def _run_changed(self) -> None:
        if self._live.on_screen:
            return
        if self._window.session.loaded.lesson:
            self.give_way()
        else:
            self.leave()

    def _layout_changed(self, name: str) -> None:
        """The scene goes into the full screen and comes back out. Any other layout is the trainer's own choice."""
        if "present" not in (name, self._layout):
            self.shown = None
        self._layout = name
        self._arrange()
