"""A strategy trading in the window's own run."""

from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtGui import QCloseEvent

from engine.model.times import Time
from engine.simulation.scenario import Task
from engine.strategies.live import LiveTrading, RemoteScript
from engine.strategies.negative_sizes import negative_size_warning
from engine.strategies.script import StrategyFault
from engine.strategies.strategy import Strategy
from engine.tasks.position import closing_price
from engine.tasks.values import RehearsalError
from engine.words import say, tell
from gui.shell.window import Window

_POLL_MS = 20  # how often to check whether the strategy's process has started


class LiveStrategy(QObject):
    changed = Signal()

    def __init__(self, window: Window) -> None:
        super().__init__(window)
        self.strategy: Strategy | None = None
        self._trading: LiveTrading | None = None  # None until the strategy's process has started
        self._script: RemoteScript | None = None
        self._notices = window.notices
        self._session = window.session
        controller = window.controller
        self._controller = controller
        self._starting = QTimer(self, interval=_POLL_MS)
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
        """Starts the strategy, and pauses the clock until its process is ready. Raises RehearsalError."""
        if barred := self._session.bar("automate"):
            raise RehearsalError(barred)
        self.stop()
        self._controller.clock.pause()
        self.strategy = strategy
        self._script = RemoteScript(strategy)
        self._has_warned = False
        self._latency = latency
        self._task = task
        self._scenario = self._session.run.scenario
        self._starting.start()
        self.changed.emit()

    def stop(self) -> None:
        """Ends the strategy. Its open orders stay in the book, as the user's."""
        if self._script is None:
            return
        self._script.end()
        self._starting.stop()
        if self._trading:
            self._controller.clock.drive_with(None)
        self.strategy = None
        self._trading = None
        self._script = None
        self.changed.emit()

    def _attach_when_ready(self) -> None:
        if self._script is None or self.strategy is None:
            return
        try:
            ready = self._script.is_ready()
        except StrategyFault as fault:
            self._fail(fault)
            return
        if not ready:
            return
        self._starting.stop()
        self._attach(self._script)
        shown = self._controller.shown
        shown.show_symbol(self._task.symbol)
        if closing_price(shown.view) is None:
            self._tell(say("rehearsal.live.started", name=self.strategy.name))
            self._controller.clock.play()
        else:
            self._tell(say("rehearsal.live.too_late", name=self.strategy.name))
        self.changed.emit()

    def _tell(self, text: str) -> None:
        self._notices.show(text, key="live", seconds=8)

    def _attach(self, script: RemoteScript) -> None:
        self._trading = LiveTrading(self._session, script, self._latency, self._task)
        self._controller.clock.drive_with(self._move)

    def _move(self, time: Time) -> None:
        trading = self._trading
        if trading is None:
            return
        driver = trading.driver
        rejected_before = len(driver.rejections)
        try:
            trading.seek(time)
        except StrategyFault as fault:
            self._fail(fault)
        self._warn_of_negative_size()
        if trading.driver is not driver:
            return  # a new driver has replayed the past, so its rejections are not news
        if self.strategy and len(driver.rejections) > rejected_before:
            self._tell(say("rehearsal.live.rejected", name=self.strategy.name, reason=tell(driver.rejections[-1])))

    def _warn_of_negative_size(self) -> None:
        if self.strategy and self._script and self._script.negative_lines and not self._has_warned:
            self._has_warned = True
            warning = negative_size_warning(self.strategy.name, self._script.negative_lines)
            self._notices.show(tell(warning), key="negative_size", error=True)

    def _keep_up(self) -> None:
        """Tells the strategy at once of the user's own order, or of a jump of the clock."""
        self._move(self._controller.clock.time)

    def _fail(self, fault: StrategyFault) -> None:
        name = self.strategy.name if self.strategy else ""
        time = self._controller.clock.time
        self.stop()
        self._notices.show(say("rehearsal.live.failed", name=name, at=time, cause=fault.phrase), key="live", error=True)
        self._controller.clock.pause()

    def _run_changed(self) -> None:
        """Starts the strategy over after a restart, even under another seed or rulebook. Any other run stops it."""
        if self._script is None:
            return
        if not self._is_restart():
            self.stop()
        elif self._trading:
            self._attach(self._script)

    def _is_restart(self) -> bool:
        run = self._session.run
        same_task = run.scenario.name == self._scenario.name and run.scenario.task == self._scenario.task
        unplayed = not run.commands and not run.recording
        return same_task and self._task.symbol in run.symbols and unplayed

    def _stop_if_barred(self) -> None:
        if not self._session.may("automate"):
            self.stop()

    def _closing(self, event: QCloseEvent) -> None:
        if event.isAccepted():
            self.stop()
