"""The rehearsal panel: choose strategies, run them over many closes, and see which is better."""

from functools import partial
from typing import NamedTuple, cast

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
from gui.features.rehearse.choices import NumberFields, RehearsalForm, StrategyChoice, menu_name, read_named
from gui.features.rehearse.live import LiveStrategy
from gui.features.rehearse.results import PAGES, Results
from gui.panels.base import Panel
from gui.theme import font, px, theme
from gui.widgets.basics import CENTRE, Choice, Label, Picker, button, column, describe, row, tip
from gui.widgets.fields import BadField

_ALL_SPARE_WIDTH = 99  # a stretch factor that outweighs its neighbours'


class _RehearsalMemory(NamedTuple):
    form: RehearsalForm = RehearsalForm()
    page: str = PAGES[0]
    against: object = "arrival"
    measured: Batch | None = None


def _swap(idle: QWidget, busy: QWidget, *, is_busy: bool) -> None:
    """Shows `busy` or `idle` and hides the other. If the hidden one had the focus, the shown one takes it."""
    shown = busy if is_busy else idle
    hidden = idle if is_busy else busy
    shown.show()
    if hidden.hasFocus():
        shown.setFocus()
    hidden.hide()


class RehearsalPanel(Panel):
    def __init__(self, controller: Controller, batches: Batches, live: LiveStrategy, settings: Settings) -> None:
        super().__init__(controller)
        self._batches = batches
        self._live = live
        self._shown_batch: Batch | None = None
        self._shown_against: Measure | None = None
        self._measured: Batch | None = None  # the last batch for which a measure was chosen
        self._build_controls(settings)
        self._build_results()
        column(self._controls, self.problem, (self.empty, 1), (self._findings, 1), spacing=4, into=self)
        self.problem.hide()
        self.recall(_RehearsalMemory())
        batches.changed.connect(self.refresh)
        live.changed.connect(self.refresh)

    def _build_controls(self, settings: Settings) -> None:
        self.strategies = StrategyChoice(settings)
        self.numbers = NumberFields()
        self.start_button = button(say("rehearsal.start"), self._start, say("rehearsal.start_tip"))
        self.start_button.setFont(font(bold=True))
        self.cancel_button = button(say("rehearsal.cancel"), self._batches.cancel, say("rehearsal.cancel_tip"))
        self.progress = QProgressBar()
        describe(self.progress, say("rehearsal.progress_name"))
        self.progress.setMinimumWidth(px(60))
        self.live_button = button(say("rehearsal.live.choose") + " ▾", tooltip=say("rehearsal.live.tip"))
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
        progress = self.progress, _ALL_SPARE_WIDTH
        actions = row(self.start_button, self.cancel_button, progress, None, self.against, spacing=6)
        lower_row = row(self.numbers, (actions, 1), spacing=6)
        lower_row.setAlignment(actions, Qt.AlignmentFlag.AlignBottom)
        self._controls = QWidget()
        upper_row = row(self.strategies, (self.live_name, 1), self.live_button, self.stop_button, spacing=6)
        column(upper_row, lower_row, spacing=3, into=self._controls)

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
        self._findings = QWidget()
        footer = row((self.about, 1), self.open_button)
        column(self.elsewhere, self.verdict, (self.results, 1), footer, spacing=2, into=self._findings)

    def remember(self) -> _RehearsalMemory:
        form = self.numbers.typed(self.strategies.chosen)
        return _RehearsalMemory(form, self.pages.value, self.against.value, self._measured)

    def recall(self, memory: _RehearsalMemory) -> None:
        self._measured = memory.measured
        self.strategies.choose(memory.form.strategies)
        self.numbers.type_in(memory.form)
        self.pages.choose(memory.page)
        self.against.choose(memory.against)

    def refresh(self) -> None:
        locked = not self.controller.may("see_seed")
        self._controls.setEnabled(not locked)
        self._refresh_controls()
        self.empty.setText(self._why_locked() if locked else say("rehearsal.empty"))
        batch = None if locked else self._batches.batch
        self.empty.setVisible(batch is None)
        self._findings.setVisible(batch is not None)
        self.against.setVisible(batch is not None and not self._batches.running)
        self.pages.setEnabled(batch is not None)
        if batch:
            self._refresh_findings(batch)
        self.results.show_page(self.pages.value)
        table = self.results.table
        self.open_button.setVisible(table is not None and bool(table.rows))

    def _why_locked(self) -> str:
        return say("rehearsal.locked_in_class" if self.controller.mode == "class" else "rehearsal.locked")

    def _refresh_controls(self) -> None:
        batches = self._batches
        self.numbers.ask_for_task(self.controller.shown.viewpoint.task is None)
        _swap(self.start_button, self.cancel_button, is_busy=batches.running)
        self.progress.setVisible(batches.running)
        self.progress.setRange(0, max(1, batches.total))
        self.progress.setValue(batches.done)
        self.progress.setFormat(say("rehearsal.progress", done=batches.done, total=batches.total))
        strategy = self._live.strategy
        _swap(self.live_button, self.stop_button, is_busy=strategy is not None)
        sign = "●" if self._live.trading else "…"
        self.live_name.setText(f"{sign} {strategy.name}" if strategy else "")

    def _refresh_findings(self, batch: Batch) -> None:
        if batch is not self._measured:
            # The measure that the user picked is kept, unless this batch's task has a different usual measure.
            if self._measured is None or usual_measure(self._measured) != usual_measure(batch):
                self.against.choose(usual_measure(batch))
            self._measured = batch
        against = cast(Measure, self.against.value)
        if batch is not self._shown_batch or against != self._shown_against:
            self._shown_batch = batch
            self._shown_against = against
            self._show(batch, against)
        rehearsed = batch.plan.scenario.name
        self.elsewhere.setText(say("rehearsal.elsewhere", name=rehearsed))
        self.elsewhere.setVisible(bool(rehearsed) and rehearsed != self._batches.scenario.name)

    def _show(self, batch: Batch, against: Measure) -> None:
        comparison = compare(batch, against)
        failed = len(batch.failures)
        self.results.show_batch(batch, comparison)
        self.verdict.show_text(tell(comparison.verdict), theme().filled if comparison.winner else theme().text)
        warnings = list(notes(batch))
        self.about.show_text(" ".join([*warnings, heading(batch)]), theme().error if warnings else theme().muted)
        self.about.setToolTip(tip("\n".join([heading(batch), *warnings])))
        failure_count = f" ({failed})" if failed else ""
        self.pages.buttons["failures"].setText(say("rehearsal.page.failures") + failure_count)
        self.pages.buttons["legs"].setVisible(batch.plan.scenario.is_basket)
        if self.pages.value == "legs" and not batch.plan.scenario.is_basket:
            self.pages.choose(PAGES[0])
        if failed == len(batch.outcomes):
            self.pages.choose("failures")

    def _complain(self, text: str) -> None:
        self.problem.setText(text)
        self.problem.setVisible(bool(text))

    def _start(self) -> None:
        if self._batches.running:
            return
        numbers = self.numbers
        try:
            scenario = numbers.ensure_task(self._batches.scenario, self.controller.shown.symbol)
            plan = Plan(scenario, self.strategies.read(), numbers.read_runs(), numbers.read_latency())
        except (BadField, RehearsalError) as error:
            self._complain(str(error))
            return
        if not plan.strategies:
            self._complain(say("strategy.value.no_strategies"))
            return
        self._complain("")
        self._batches.start(plan)

    def _open(self) -> None:
        table = self.results.table
        if table and table.rows:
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
        symbol = self.controller.shown.symbol
        try:
            task = task_of(self.numbers.ensure_task(self._batches.scenario, symbol))
            # A live strategy trades one symbol: the one on show, or else the task's first.
            part = task.on(symbol) or task.parts[0]
            self._live.start(read_named(given), self.numbers.read_latency(), part)
        except (BadField, RehearsalError) as error:
            self._complain(str(error))
        else:
            self._complain("")
