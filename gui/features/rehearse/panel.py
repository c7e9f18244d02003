"""The rehearsal panel: choose strategies, run them over many closes, and see which is better."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLineEdit, QMenu, QProgressBar, QWidget

from engine.files.saved.settings import Settings
from engine.strategies.account import heading, notes
from engine.strategies.batch import Batch
from engine.strategies.comparison import compare, usual_measure
from engine.strategies.strategy import BUNDLED, title_of
from engine.strategies.trials import Plan
from engine.tasks.score import MEASURES, Measure, task_of
from engine.tasks.values import RehearsalError
from engine.words import say, tell
from gui.controller import Controller
from gui.features.rehearse.batches import Batches
from gui.features.rehearse.choices import Chosen, Numbers, StrategyChoice, menu_name, read_named
from gui.features.rehearse.live import LiveStrategy
from gui.features.rehearse.results import PAGES, Results
from gui.panels.base import Panel
from gui.theme import font, px, theme
from gui.widgets.basics import CENTRE, Choice, Label, Picker, button, column, describe, row, tip
from gui.widgets.fields import BadField


def _swap(idle: QWidget, busy: QWidget, is_busy: bool) -> None:
    """Shows one of the two, which takes over the other's focus."""
    shown, hidden = (busy, idle) if is_busy else (idle, busy)
    shown.show()
    if hidden.hasFocus():
        shown.setFocus()
    hidden.hide()


class RehearsalPanel(Panel):
    def __init__(self, controller: Controller, batches: Batches, live: LiveStrategy, settings: Settings) -> None:
        super().__init__(controller)
        self._batches = batches
        self._live = live
        self._shown: tuple[Batch, Measure] | None = None
        self._measured: Batch | None = None  # the user's choice of measure lasts while the kind of task does
        self._build_controls(settings)
        self._build_results()
        column(self._controls, self.problem, (self.empty, 1), (self._found, 1), spacing=4, into=self)
        self.problem.hide()
        self.recall((Chosen(), PAGES[0], "arrival", None))
        batches.changed.connect(self.refresh)
        live.changed.connect(self.refresh)

    def _build_controls(self, settings: Settings) -> None:
        self.strategies = StrategyChoice(settings)
        self.numbers = Numbers()
        self.start_button = button(say("rehearsal.start"), self._start, say("rehearsal.start_tip"))
        self.start_button.setFont(font(bold=True))
        self.cancel_button = button(say("rehearsal.cancel"), self._batches.cancel, say("rehearsal.cancel_tip"))
        self.progress = QProgressBar()
        describe(self.progress, say("rehearsal.progress_name"))
        self.progress.setMinimumWidth(px(60))
        self.live_button = button(say("rehearsal.live.choose") + " ▾", None, say("rehearsal.live.tip"))
        self.live_menu = QMenu(self)
        self.live_menu.aboutToShow.connect(self._list_live)
        self.live_button.setMenu(self.live_menu)
        self.stop_button = button(say("rehearsal.live.stop"), self._live.stop, say("rehearsal.live.stop_tip"))
        self.live_name = Label("", 13, theme().filled, bold=True, elide=True)
        self.live_name.setAlignment(self.caption.alignment())
        self.against = Picker(
            say("rehearsal.against.name"),
            {name: say(f"rehearsal.against.{name}") for name in MEASURES},
            say("rehearsal.against.tip"),
        )
        self.against.picked.connect(self.refresh)
        self.problem = Label("", 13, theme().error, wrap=True)
        for edit in self.numbers.findChildren(QLineEdit):
            edit.returnPressed.connect(self._start)
        actions = row(self.start_button, self.cancel_button, (self.progress, 99), None, self.against, spacing=6)
        second = row(self.numbers, (actions, 1), spacing=6)
        second.setAlignment(actions, Qt.AlignmentFlag.AlignBottom)
        self._controls = QWidget()
        first = row(self.strategies, (self.live_name, 1), self.live_button, self.stop_button, spacing=6)
        column(first, second, spacing=3, into=self._controls)

    def _build_results(self) -> None:
        self.pages = Choice({page: say(f"rehearsal.page.{page}") for page in PAGES}, quiet=True)
        self.pages.chosen.connect(self.refresh)
        self.pages.buttons["legs"].hide()
        self.tools = [self.pages]
        self.empty = Label("", 13, theme().muted, wrap=True)
        self.empty.setAlignment(CENTRE)
        self.verdict = Label("", 13, bold=True, wrap=True)
        self.elsewhere = Label("", 13, theme().near, wrap=True)
        self.about = Label("", 12, theme().muted, elide=True)
        self.open_button = button(say("rehearsal.open"), self._open, say("rehearsal.open_tip"), quiet=True)
        self.results = Results()
        self.results.opened.connect(self._batches.open)
        self._found = QWidget()
        column(
            self.elsewhere,
            self.verdict,
            (self.results, 1),
            row((self.about, 1), self.open_button),
            spacing=2,
            into=self._found,
        )

    def remember(self) -> tuple[Chosen, str, object, Batch | None]:
        return self.numbers.typed(self.strategies.chosen), self.pages.value, self.against.value, self._measured

    def recall(self, memory: tuple[Chosen, str, object, Batch | None]) -> None:
        chosen, page, against, self._measured = memory
        self.strategies.choose(chosen.strategies)
        self.numbers.type_in(chosen)
        self.pages.choose(page)
        self.against.choose(against)

    def refresh(self) -> None:
        batches = self._batches
        live = self._live
        in_exam = not self.controller.may("see_seed")
        self._controls.setEnabled(not in_exam)
        self.numbers.ask_for_task(self.controller.shown.viewpoint.task is None)
        _swap(self.start_button, self.cancel_button, batches.running)
        self.progress.setVisible(batches.running)
        self.progress.setRange(0, max(1, batches.total))
        self.progress.setValue(batches.done)
        self.progress.setFormat(say("rehearsal.progress", done=batches.done, total=batches.total))
        _swap(self.live_button, self.stop_button, live.strategy is not None)
        self.live_name.setText(f"{'●' if live.trading else '…'} {live.strategy.name}" if live.strategy else "")
        batch = None if in_exam else batches.batch
        locked = "rehearsal.locked_in_class" if self.controller.mode == "class" else "rehearsal.locked"
        self.empty.setText(say(locked if in_exam else "rehearsal.empty"))
        self.empty.setVisible(batch is None)
        self._found.setVisible(batch is not None)
        self.against.setVisible(batch is not None and not batches.running)
        self.pages.setEnabled(batch is not None)
        self.results.show_page(self.pages.value)
        self.open_button.setVisible(bool(self.results.table and self.results.table.rows))
        if batch and batch is not self._measured:
            before = self._measured
            self._measured = batch
            if before is None or usual_measure(before) != usual_measure(batch):
                self.against.choose(usual_measure(batch))
        against = next(each for each in MEASURES if each == self.against.value)
        if batch and not (self._shown and self._shown[0] is batch and self._shown[1] == against):
            self._shown = batch, against
            self._show(batch, against)
        name = batch.plan.scenario.name if batch and batch.plan.scenario.name != batches.scenario.name else ""
        self.elsewhere.setText(say("rehearsal.elsewhere", name=name))
        self.elsewhere.setVisible(bool(name))

    def _show(self, batch: Batch, against: Measure) -> None:
        comparison = compare(batch, against)
        failed = len(batch.failures)
        self.results.show_batch(batch, comparison)
        self.verdict.show_text(tell(comparison.verdict), theme().filled if comparison.winner else theme().text)
        warnings = list(notes(batch))
        self.about.show_text(" ".join([*warnings, heading(batch)]), theme().error if warnings else theme().muted)
        self.about.setToolTip(tip("\n".join([heading(batch), *warnings])))
        self.pages.buttons["failures"].setText(say("rehearsal.page.failures") + (f" ({failed})" if failed else ""))
        self.pages.buttons["legs"].setVisible(batch.plan.scenario.is_basket)
        if self.pages.value == "legs" and not batch.plan.scenario.is_basket:
            self.pages.choose(PAGES[0])
        if failed == len(batch.outcomes):
            self.pages.choose("failures")
        self.refresh()

    def _complain(self, text: str) -> None:
        self.problem.setText(text)
        self.problem.setVisible(bool(text))

    def _start(self) -> None:
        if self._batches.running:
            return
        controller = self.controller
        numbers = self.numbers
        try:
            scenario = numbers.tasked(self._batches.scenario, controller.shown.symbol)
            plan = Plan(scenario, self.strategies.read(), numbers.read_runs(), numbers.read_latency())
        except (BadField, RehearsalError) as error:
            self._complain(str(error))
            return
        self._complain("" if plan.strategies else say("strategy.value.no_strategies"))
        if plan.strategies:
            self._batches.start(plan)

    def _open(self) -> None:
        if (table := self.results.table) and table.rows:
            self._batches.open(table.selected or table.rows[0])

    def _list_live(self) -> None:
        menu = self.live_menu
        menu.clear()
        for name in BUNDLED:
            menu.addAction(f"{name}  ·  {tell(title_of(name))}", partial(self._go_live, name))
        menu.addSeparator()
        for path in self.strategies.files:
            menu.addAction(menu_name(path), partial(self._go_live, path))
        menu.addAction(say("rehearsal.add_file"), self._go_live_with_file)

    def _go_live_with_file(self) -> None:
        if paths := self.strategies.add_files():
            self._go_live(paths[0])

    def _go_live(self, given: str) -> None:
        controller = self.controller
        try:
            task = task_of(self.numbers.tasked(self._batches.scenario, controller.shown.symbol))
            self._live.start(
                read_named(given), self.numbers.read_latency(), task.on(controller.shown.symbol) or task.parts[0]
            )
        except (BadField, RehearsalError) as error:
            self._complain(str(error))
        else:
            self._complain("")
