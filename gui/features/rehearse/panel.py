"""The rehearsal panel: choose strategies, run them over many closes, and see which is better."""

from functools import partial
from typing import NamedTuple, cast

from PySide6.QtCore import Qt
from PySide6.QtGui import QEnterEvent
from PySide6.QtWidgets import QGraphicsOpacityEffect, QGridLayout, QLineEdit, QMenu, QProgressBar, QSizePolicy, QWidget

from engine.files.atomic import SaveError, write_atomic
from engine.files.saved.settings import Settings
from engine.simulation.scenario import Scenario
from engine.strategies.account import brief_verdict, cures, heading, notes, verdict_lines, warnings
from engine.strategies.batch import Batch
from engine.strategies.comparison import compare, usual_measure
from engine.strategies.sheets import batch_bytes
from engine.strategies.strategy import BUNDLED, title_of
from engine.strategies.sweeps import doubts_about, swept
from engine.strategies.trials import Plan
from engine.tasks.score import MEASURES, Measure, task_of
from engine.tasks.values import RehearsalError
from engine.words import say, tell
from gui.controller import Controller
from gui.features.rehearse.batches import Batches
from gui.features.rehearse.choices import NumberFields, RehearsalForm, StrategyChoice, menu_name, read_named
from gui.features.rehearse.live import LiveStrategy
from gui.features.rehearse.results import PAGES, Results
from gui.features.rehearse.varying import TypedSweep, VaryRows
from gui.panels.base import Panel
from gui.shell.enlarging import Enlarger
from gui.theme import font, px, theme
from gui.widgets.basics import CENTRE, Choice, Label, Picker, button, column, describe, row, tip
from gui.widgets.exporting import ask_for_table_file
from gui.widgets.fields import BadField
from gui.widgets.notices import notices_of

_ALL_SPARE_WIDTH = 99  # a stretch factor that outweighs its neighbours'
_LEAST_RESULTS = 24  # pixels high: in a small dock, a long verdict comes first
_USUAL_VERDICT = 13  # its type size
_LARGE_VERDICT = 18
_USUAL_PAGE = "cost"
_OUTDATED_OPACITY = 0.35
_NOTICE_SECONDS = 8


class _RehearsalMemory(NamedTuple):
    form: RehearsalForm = RehearsalForm()
    page: str = _USUAL_PAGE
    against: object = "arrival"
    measured: Batch | None = None
    first_varied: TypedSweep = TypedSweep()
    second_varied: TypedSweep = TypedSweep()


def _swap(idle: QWidget, busy: QWidget, *, is_busy: bool) -> None:
    """Shows `busy` or `idle` and hides the other. If the hidden one had the focus, the shown one takes it."""
    shown = busy if is_busy else idle
    hidden = idle if is_busy else busy
    shown.show()
    if hidden.hasFocus():
        shown.setFocus()
    hidden.hide()


def _doubts_text(plan: Plan) -> str:
    return " ".join(map(tell, plan.doubts))


class RehearsalPanel(Panel):
    def __init__(
        self, controller: Controller, batches: Batches, live: LiveStrategy, enlarger: Enlarger, settings: Settings
    ) -> None:
        super().__init__(controller)
        self._batches = batches
        self._live = live
        self._enlarger = enlarger
        self._offered_for: Scenario | None = None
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
        enlarger.changed.connect(self.refresh)
        self.strategies.changed.connect(self._offer_settings)

    def _build_controls(self, settings: Settings) -> None:
        self.strategies = StrategyChoice(settings)
        self.numbers = NumberFields()
        self.vary = VaryRows(self)
        self.start_button = button(say("rehearsal.start"), self._start, say("rehearsal.start_tip"))
        self.start_button.setFont(font(bold=True))
        self.cancel_button = button(say("rehearsal.cancel"), self._batches.cancel, say("rehearsal.cancel_tip"))
        self.progress = QProgressBar()
        describe(self.progress, say("rehearsal.progress_name"))
        self.progress.setFixedHeight(px(16))
        self.live_button = button(say("rehearsal.live.choose") + " ▾", tooltip=say("rehearsal.live.tip"))
        self.live_menu = QMenu(self)
        self.live_menu.aboutToShow.connect(self._list_live)
        self.live_button.setMenu(self.live_menu)
        self.stop_button = button(say("rehearsal.live.stop"), self._live.stop, say("rehearsal.live.stop_tip"))
        self.live_name = Label("", 13, theme().filled, bold=True, elide=True)
        self.live_name.setAlignment(self.caption.alignment())
        self.problem = Label("", 13, theme().error, wrap=True)
        actions = row(self.start_button, self.cancel_button, spacing=6)
        lower_rows = QGridLayout()
        lower_rows.setHorizontalSpacing(px(6))
        lower_rows.setVerticalSpacing(px(3))
        lower_rows.addWidget(self.numbers, 0, 0)
        lower_rows.addWidget(self.vary.first, 0, 1)
        lower_rows.addLayout(actions, 0, 2, Qt.AlignmentFlag.AlignBottom)
        lower_rows.addWidget(self.vary.second_title, 1, 0)
        lower_rows.addWidget(self.vary.second, 1, 1)
        lower_rows.setColumnStretch(1, _ALL_SPARE_WIDTH)
        lower_rows.setColumnStretch(3, 1)
        self._controls = QWidget()
        self._controls.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)
        upper_row = row(self.strategies, (self.live_name, 1), self.live_button, self.stop_button, spacing=6)
        column(upper_row, self.numbers.task_fields, lower_rows, self.progress, spacing=3, into=self._controls)
        for edit in self._controls.findChildren(QLineEdit):
            edit.returnPressed.connect(self._start)

    def _build_results(self) -> None:
        self.pages = Choice({page: say(f"rehearsal.page.{page}") for page in PAGES}, quiet=True)
        self.pages.chosen.connect(self.refresh)
        for page in ("sweep", "legs", "failures"):
            self.pages.buttons[page].hide()
        self.tools = [self.pages]
        self.empty = Label("", 13, theme().muted, wrap=True)
        self.empty.setAlignment(CENTRE)
        self.verdict = Label("", _USUAL_VERDICT, bold=True, wrap=True)
        self.elsewhere = Label("", 13, theme().near, wrap=True)
        self.warning = Label("", 12, theme().error, wrap=True)
        self.about = Label("", 12, theme().muted, elide=True)
        self.open_button = button(say("rehearsal.open"), self._open, say("rehearsal.open_tip"), quiet=True)
        self.against = Picker(
            say("rehearsal.against.name"),
            {name: say(f"rehearsal.against.{name}") for name in MEASURES},
            say("rehearsal.against.tip"),
        )
        self.against.setFont(font(12))
        self.against.setFixedHeight(self.open_button.sizeHint().height() + px(2))
        self.against.picked.connect(self.refresh)
        self.export_button = button(say("window.table.export"), self._export, say("rehearsal.export_tip"), quiet=True)
        self.enlarge_button = self._enlarger.make_button()
        self.results = Results()
        self.results.runs.export_asked.connect(self._export)
        self.results.breakdown_asked.connect(self._batches.break_down)
        self.results.opened.connect(self._batches.open)
        self._findings = QWidget()
        self.dimming = QGraphicsOpacityEffect(self._findings)
        self.dimming.setOpacity(_OUTDATED_OPACITY)
        self._findings.setGraphicsEffect(self.dimming)
        self.results.setMinimumHeight(px(_LEAST_RESULTS))
        # The title bar has no room for every page, so this one stands beside the note that counts the failures.
        failures = self.pages.buttons["failures"]
        tools = failures, self.open_button, self.against, self.export_button, self.enlarge_button
        footer = row((self.about, 1), *tools, spacing=4)
        column(self.elsewhere, self.verdict, self.warning, (self.results, 1), footer, spacing=2, into=self._findings)

    def remember(self) -> _RehearsalMemory:
        form = self.numbers.typed(self.strategies.chosen)
        return _RehearsalMemory(form, self.pages.value, self.against.value, self._measured, *self.vary.typed())

    def recall(self, memory: _RehearsalMemory) -> None:
        self._measured = memory.measured
        self.strategies.choose(memory.form.strategies)
        self.numbers.type_in(memory.form)
        self.vary.type_in(memory.first_varied, memory.second_varied)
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
        self.dimming.setEnabled(self._batches.running)
        self.pages.setEnabled(batch is not None)
        if batch:
            self._refresh_findings(batch)
        self.results.show_page(self.pages.value)
        table = self.results.table
        self.open_button.setVisible(table is not None and bool(table.rows))
        self._enlarger.refresh_button(self.enlarge_button)

    def _offer_settings(self) -> None:
        self._offered_for = self._batches.scenario
        self.vary.offer(self.strategies.readable(), self._batches.scenario)

    def enterEvent(self, event: QEnterEvent, /) -> None:
        """Reads the constants again, since a file may have been edited while the pointer was away."""
        self._offer_settings()

    def _why_locked(self) -> str:
        return say("rehearsal.locked_in_class" if self.controller.mode == "class" else "rehearsal.locked")

    def _refresh_controls(self) -> None:
        batches = self._batches
        if batches.scenario is not self._offered_for:
            self._offer_settings()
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
            if self.problem.text() == _doubts_text(batch.plan):
                self._complain("")  # they are now among the results' warnings
            if batch.plan.varied and self.pages.value == _USUAL_PAGE:
                self.pages.choose("sweep")
        against = cast(Measure, self.against.value)
        if batch is not self._shown_batch or against != self._shown_against:
            self._shown_batch = batch
            self._shown_against = against
            self._show(batch, against)
        self.verdict.setFont(font(_LARGE_VERDICT if self._enlarger.is_enlarged else _USUAL_VERDICT, bold=True))
        rehearsed = batch.plan.scenario.name
        self.elsewhere.setText(say("rehearsal.elsewhere", name=rehearsed))
        self.elsewhere.setVisible(bool(rehearsed) and rehearsed != self._batches.scenario.name)

    def _show(self, batch: Batch, against: Measure) -> None:
        comparison = compare(batch, against)
        failed = len(batch.failures)
        self.results.show_batch(batch, comparison)
        is_decided = all(contest.winner for contest in comparison.contests)
        self.verdict.show_text(brief_verdict(comparison), theme().filled if is_decided else theme().text)
        self.verdict.setToolTip(tip("\n".join(verdict_lines(comparison))))
        self.warning.setText(" ".join([*warnings(batch), *cures(batch)]))
        self.warning.setVisible(bool(self.warning.text()))
        remarks = list(notes(batch))
        self.about.show_text(" ".join([*remarks, heading(batch)]), theme().error if remarks else theme().muted)
        self.about.setToolTip(tip("\n".join([heading(batch), *remarks])))
        failure_count = f" ({failed})" if failed else ""
        self.pages.buttons["failures"].setText(say("rehearsal.page.failures") + failure_count)
        wanted = {"sweep": bool(batch.plan.varied), "legs": batch.plan.scenario.is_basket, "failures": failed > 0}
        for page, is_wanted in wanted.items():
            self.pages.buttons[page].setVisible(is_wanted)
        if failed == len(batch.outcomes):
            self.pages.choose("failures")
        elif not wanted.get(self.pages.value, True):
            self.pages.choose("sweep" if wanted["sweep"] else _USUAL_PAGE)

    def _complain(self, text: str) -> None:
        self.problem.setText(text)
        self.problem.setVisible(bool(text))

    def _start(self) -> None:
        if self._batches.running:
            return
        numbers = self.numbers
        try:
            scenario = numbers.ensure_task(self._batches.scenario, self.controller.shown.symbol)
            strategies = self.strategies.read()
            varied = self.vary.read()
            settings = swept(scenario, strategies, varied)
            doubts = doubts_about(strategies, varied)
            breakdown = self.pages.value == "causes"  # or the page on show would be left empty
            plan = Plan(
                scenario, settings, numbers.read_runs(), numbers.read_latency(), breakdown=breakdown, doubts=doubts
            )
        except (BadField, RehearsalError) as error:
            self._complain(str(error))
            return
        if not plan.strategies:
            self._complain(say("strategy.value.no_strategies"))
            return
        self._complain(_doubts_text(plan))
        self._batches.start(plan)
        if len(varied) > 1 and not self._enlarger.is_enlarged:
            self._enlarger.toggle()  # a dock has no room for several lines

    def _export(self) -> None:
        batch = self._shown_batch  # taken now, since another may finish while the user picks a file
        against = self._shown_against
        if batch is None:
            return
        path = ask_for_table_file(self, say("window.table.export"), say("rehearsal.title"))
        if path is None:
            return
        try:
            write_atomic(path, batch_bytes(path, batch, compare(batch, against)))
        except SaveError as error:
            notices_of(self).show(str(error), error=True)
        else:
            notices_of(self).show(say("importing.saved", file=str(path)), key="exporting", seconds=_NOTICE_SECONDS)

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
            self._enlarger.shrink()
        except (BadField, RehearsalError) as error:
            self._complain(str(error))
        else:
            self._complain("")
