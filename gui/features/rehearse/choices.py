"""The rehearsal's inputs: the strategies, the number of closes, the latency, and a task if the scenario has none."""

from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QFileDialog, QLineEdit, QMenu, QPushButton, QWidget

from engine.files.saved.settings import Settings
from engine.model.commands import MAX_QTY, SIDES
from engine.model.times import MILLISECOND, Time
from engine.simulation.scenario import Scenario
from engine.strategies.batch import LONGEST_LATENCY_MS, MOST_RUNS, to_latency
from engine.strategies.driver import DEFAULT_LATENCY
from engine.strategies.strategy import BUNDLED, Strategy, named_apart, read_strategy, summary_of, title_of
from engine.strategies.trials import DEFAULT_RUNS
from engine.tasks.score import with_task
from engine.tasks.values import RehearsalError, to_side
from engine.words import say, tell
from gui.theme import px
from gui.widgets.basics import Picker, button, row
from gui.widgets.fields import BadField, Field

_FILES_SETTING = "rehearsal.files"
_MOST_FILES = 12


class RehearsalForm(NamedTuple):
    """The rehearsal's inputs, as the user typed them."""

    strategies: tuple[str, ...] = ("moc", "twap", "split")  # bundled names and paths
    runs: str = str(DEFAULT_RUNS)
    latency: str = str(DEFAULT_LATENCY // MILLISECOND)
    side: str = "buy"
    qty: str = "10000"


def _strategy_button(name: str) -> QPushButton:
    return button(name, tooltip=f"{tell(title_of(name))}\n{tell(summary_of(name))}", checkable=True)


class StrategyChoice(QWidget):
    """A button for each bundled strategy, and a menu of the user's files. A file is read anew at each use."""

    changed = Signal()

    def __init__(self, settings: Settings) -> None:
        super().__init__()
        self._settings = settings
        self.buttons = {name: _strategy_button(name) for name in BUNDLED}
        for toggle in self.buttons.values():
            toggle.toggled.connect(self.changed)
        stored: list[object] = settings.get(_FILES_SETTING, [])
        self.files = {path: False for path in stored if isinstance(path, str)}  # whether each is ticked, newest last
        self.files_button = button("", tooltip=say("rehearsal.files_tip"), checkable=True)
        self.files_button.setAccessibleName(say("rehearsal.files"))
        self.files_menu = QMenu(self)
        self.files_menu.setToolTipsVisible(True)
        self.files_menu.aboutToShow.connect(self._list_files)
        self.files_button.setMenu(self.files_menu)
        row(*self.buttons.values(), self.files_button, spacing=4, into=self)

    @property
    def chosen(self) -> tuple[str, ...]:
        bundled = [name for name, toggle in self.buttons.items() if toggle.isChecked()]
        files = [path for path, ticked in self.files.items() if ticked]
        return tuple(bundled + files)

    def choose(self, chosen: tuple[str, ...]) -> None:
        for name, toggle in self.buttons.items():
            toggle.setChecked(name in chosen)
        self.files = {path: path in chosen for path in self.files}
        self._count_files()

    def read(self) -> tuple[Strategy, ...]:
        return named_apart(map(read_named, self.chosen))

    def readable(self) -> list[Strategy]:
        """Returns the chosen strategies that can be read. Starting a batch says what is wrong with the others."""
        strategies = []
        for given in self.chosen:
            with suppress(RehearsalError):
                strategies.append(read_named(given))
        return strategies

    def add_files(self) -> list[str]:
        """Asks for files, ticks them and returns their paths."""
        folder = ""
        if self.files:
            newest = list(self.files)[-1]
            folder = str(Path(newest).parent)
        paths, _ = QFileDialog.getOpenFileNames(self, say("rehearsal.add_file"), folder, say("rehearsal.file_filter"))
        kept = [(path, ticked) for path, ticked in self.files.items() if path not in paths]
        self.files = dict(kept[-_MOST_FILES:]) | dict.fromkeys(paths, True)
        self._settings.set(_FILES_SETTING, list(self.files))
        self._count_files()
        return paths

    def _list_files(self) -> None:
        self.files_menu.clear()
        for path, ticked in self.files.items():
            action = self.files_menu.addAction(menu_name(path))
            action.setCheckable(True)
            action.setChecked(ticked)
            action.toggled.connect(partial(self._tick, path))
        self.files_menu.addSeparator()
        self.files_menu.addAction(say("rehearsal.add_file"), self.add_files)

    def _tick(self, path: str, ticked: bool) -> None:
        self.files[path] = ticked
        self._count_files()

    def _count_files(self) -> None:
        count = sum(self.files.values())
        suffix = f" ({count}) ▾" if count else " ▾"
        self.files_button.setText(say("rehearsal.files") + suffix)
        self.files_button.setChecked(bool(count))
        self.changed.emit()


def read_named(given: str) -> Strategy:
    """Reads a strategy, given its bundled name or its file's path."""
    return read_strategy(given, Path(given).name)


def menu_name(path: str) -> str:
    return f"{Path(path).name}  ·  {Path(path).parent.name}".replace("&", "&&")


class NumberFields(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._runs = QLineEdit()
        self._latency = QLineEdit()
        self._qty = QLineEdit()
        self._side = Picker(say("rehearsal.side"), {side: say(f"term.side.{side}") for side in SIDES})
        self.runs = Field(say("rehearsal.runs"), say("rehearsal.runs_tip"), self._runs)
        self.latency = Field(say("rehearsal.latency"), say("rehearsal.latency_tip"), self._latency)
        self.side = Field(say("rehearsal.side"), say("rehearsal.task_tip"), self._side)
        self.qty = Field(say("rehearsal.qty"), say("rehearsal.task_tip"), self._qty)
        self.runs.setFixedWidth(px(56))
        self.latency.setFixedWidth(px(76))
        self.side.setFixedWidth(px(66))
        self.qty.setFixedWidth(px(72))
        row(self.runs, self.latency, spacing=6, into=self)
        self.task_fields = QWidget()  # for the panel to place
        row(self.side, self.qty, None, spacing=6, into=self.task_fields)

    def typed(self, strategies: tuple[str, ...]) -> RehearsalForm:
        return RehearsalForm(
            strategies, self._runs.text(), self._latency.text(), str(self._side.value), self._qty.text()
        )

    def type_in(self, form: RehearsalForm) -> None:
        self._runs.setText(form.runs)
        self._latency.setText(form.latency)
        self._qty.setText(form.qty)
        self._side.choose(form.side)

    def ask_for_task(self, ask: bool) -> None:
        self.task_fields.setVisible(ask)

    def read_runs(self) -> int:
        return _read_within(self.runs, least=1, most=MOST_RUNS)

    def read_latency(self) -> Time:
        return to_latency(_read_within(self.latency, least=0, most=LONGEST_LATENCY_MS))

    def ensure_task(self, scenario: Scenario, symbol: str) -> Scenario:
        """Returns the scenario as it is if it has a task, and otherwise with the task typed here."""
        if scenario.task:
            return scenario
        side = to_side(self._side.value)
        qty = _read_within(self.qty, least=1, most=MAX_QTY)
        return with_task(scenario, side, qty, symbol)


def _read_within(field: Field, least: int, most: int) -> int:
    number = field.whole_number() or 0
    if not least <= number <= most:
        raise BadField(say("rehearsal.out_of_range", field=field.title.text(), least=least, most=most))
    return number
