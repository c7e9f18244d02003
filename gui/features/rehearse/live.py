"""A strategy trading in the window's own run."""

from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtGui import QCloseEvent

from engine.model.times import Time
from engine.simulation.scenario import Task
from engine.strategies.live import LiveTrading, RemoteScript
from engine.strategies.script import StrategyFault
from engine.strategies.strategy import Strategy
from engine.tasks.position import closing_price
from engine.tasks.values import RehearsalError
from engine.words import say, tell
from gui.shell.window import Window


class LiveStrategy(QObject):
    changed = Signal()

    def __init__(self, window: Window) -> None:
        super().__init__(window)
        self.strategy: Strategy | None = None
        self._trading: LiveTrading | None = None  # None while its process starts
        self._script: RemoteScript | None = None
        self._notices = window.notices
        self._session = window.session
        self._controller = controller = window.controller
        self._starting = QTimer(self, interval=20)
        self._starting.timeout.connect(self._attach_when_ready)
        controller.run_changed.connect(self._run_changed)
        controller.changed.connect(self._stop_if_barred)
        controller.commands.sent.connect(self._keep_up)
        controller.clock.jumped.connect(self._keep_up)
        window.closing.connect(self._closing)

    @property
    def trading(self) -> bool:
        return self._trading is not None

    def start(self, strategy: Strategy, latency: Time, task: Task) -> None:
        """It trades from this moment, so the clock waits for its process. Raises RehearsalError."""
        if barred := self._session.bar("automate"):
            raise RehearsalError(barred)
        self.stop()
        self._controller.clock.pause()
        self.strategy = strategy
        self._script = RemoteScript(strategy)
        self._latency = latency
        self._task = task
        self._scenario = self._session.run.scenario
        self._starting.start()
        self.changed.emit()

    def stop(self) -> None:
        """Its open orders stay, as the user's."""
        if self._script:
            self._script.end()
            self._starting.stop()
            if self._trading:
                self._controller.clock.drive_with(None)
            self.strategy = self._trading = self._script = None
            self.changed.emit()

    def _attach_when_ready(self) -> None:
        try:
            if not (self._script and self.strategy and self._script.is_ready()):
                return
        except StrategyFault as fault:
            self._fail(fault)
            return
        self._starting.stop()
        self._attach(self._script)
        controller = self._controller
        controller.shown.show_symbol(self._task.symbol)
        over = closing_price(controller.shown.view) is not None
        key = "rehearsal.live.too_late" if over else "rehearsal.live.started"
        self._notices.show(say(key, name=self.strategy.name), key="live", seconds=8)
        if not over:
            controller.clock.play()
        self.changed.emit()

    def _attach(self, script: RemoteScript) -> None:
        self._trading = LiveTrading(self._session, script, self._latency, self._task)
        self._controller.clock.drive_with(self._move)

    def _move(self, time: Time) -> None:
        if (trading := self._trading) is None:
            return
        driver = trading.driver
        rejected = len(driver.rejections)
        try:
            trading.seek(time)
        except StrategyFault as fault:
            self._fail(fault)
        # Another driver has only caught up with what was sent long ago.
        if trading.driver is driver and self.strategy and len(driver.rejections) > rejected:
            refusal = say("rehearsal.live.rejected", name=self.strategy.name, reason=tell(driver.rejections[-1]))
            self._notices.show(refusal, key="live", seconds=8)

    def _keep_up(self) -> None:
        """It hears of the user's own trade, or of a change of branch, at that very instant."""
        self._move(self._controller.clock.time)

    def _fail(self, fault: StrategyFault) -> None:
        name = self.strategy.name if self.strategy else ""
        time = self._controller.clock.time
        self.stop()
        self._notices.show(say("rehearsal.live.failed", name=name, at=time, cause=fault.phrase), key="live", error=True)
        self._controller.clock.pause()

    def _run_changed(self) -> None:
        """It starts over with a restart, under another seed or rulebook too, but not with anything else opened."""
        if self._script is None:
            return
        run = self._session.run
        before = self._scenario
        same = (run.scenario.name, run.scenario.task) == (before.name, before.task) and self._task.symbol in run.symbols
        if not same or run.commands or run.recording:
            self.stop()
        elif self._trading:
            self._attach(self._script)

    def _stop_if_barred(self) -> None:
        if not self._session.may("automate"):
            self.stop()

    def _closing(self, event: QCloseEvent) -> None:
        if event.isAccepted():
            self.stop()
