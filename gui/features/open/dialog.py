"""The preview: how a file or pasted rows were read, what is wrong with them, and the options to open them with."""

from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QSize, QTimer, Signal
from PySide6.QtWidgets import QLineEdit, QProgressBar, QWidget

from engine.files.faults import MOST_LISTED, Fault
from engine.files.orders.rejections import rejected_if_sent
from engine.files.previewing import Into, Reading, Request, read
from engine.files.tables.table import Table
from engine.model.commands import NewOrder
from engine.simulation.scenario import Benchmark
from engine.words import say, tell
from gui.features.open import results
from gui.features.open.grid import PreviewGrid
from gui.features.open.lines import Lines
from gui.features.open.option_fields import OptionFields
from gui.shell.window import Window
from gui.theme import px, theme
from gui.widgets.basics import Choice, Label, Picker, button, column, describe, restyle, row
from gui.widgets.fields import BadField
from gui.widgets.job import Job
from gui.widgets.screen import Dialog, room_on_screen

_TYPING_PAUSE_MS = 250
_QUICK_MS = 250  # a saved run that opens sooner shows no dialog at all
_SEPARATORS = {",": "comma", ";": "semicolon", "\t": "tab", "|": "bar"}
_MOST_ACTIONS = 2_000
_FINDINGS_IN_VIEW = 5
_BENCHMARKS: tuple[Benchmark, ...] = ("close", "arrival")


class OpenDialog(Dialog):
    opened = Signal(object)  # a Loaded
    to_send = Signal(object)  # commands, as the user's own

    def __init__(self, window: Window, source: Path | str) -> None:
        super().__init__(window)
        may_leave = window.session.may("leave")
        self.reading: Reading | None = None  # None while the latest choices are still being read
        self._pasted = not isinstance(source, Path)
        name = source.name if isinstance(source, Path) else say("importing.pasted")
        self._request = Request(source, name)
        if self._pasted:
            self._request = replace(self._request, into=_into(window), send=None if may_leave else True)
        self._view_of = window.session.run.view
        self._shown: object = None
        self._accept_when_read = False
        self._job = Job(self)
        self._job.done.connect(self._show)
        self._typing = QTimer(self, singleShot=True, interval=_TYPING_PAUSE_MS)
        self._typing.timeout.connect(self._read)
        self._slow = QTimer(self, singleShot=True, interval=_QUICK_MS)
        self._slow.timeout.connect(self.open)
        self._build(name)
        self._may_choose_use = self._pasted and may_leave
        self.use.setVisible(self._may_choose_use)
        self._slow.start()
        self._read()

    def _build(self, name: str) -> None:
        muted = theme().muted
        self.setWindowTitle(say("importing.paste_title" if self._pasted else "importing.open_title"))
        self.form = Label("", 13, muted, wrap=True)
        self.header_row = QLineEdit(maxLength=3)
        self.header_row.setFixedWidth(px(48))
        describe(self.header_row, say("importing.header_row"), say("importing.header_row_tip"))
        self.header_row.textEdited.connect(self._changed)
        self.sheet = Picker(say("importing.sheet"), tooltip=say("importing.sheet_tip"))
        self.sheet.setMaximumWidth(px(260))
        self.sheet.picked.connect(self._choose_sheet)
        self._sheets = QWidget()
        row(Label(say("importing.sheet"), 13, muted), self.sheet, into=self._sheets)
        self._header = QWidget()
        row(Label(say("importing.header_row"), 13, muted), self.header_row, into=self._header)
        self.use = Choice({"send": say("importing.use.send"), "open": say("importing.use.open")})
        self.use.chosen.connect(self._choose_use)
        self.grid = PreviewGrid()
        self.grid.mapped.connect(self._map)
        self.actions_read = results.actions_table()
        self.symbols_read = results.symbols_table()
        self._as_read = Label(say("importing.as_read"), 12, muted)
        self.lines = Lines()
        self.lines.edited.connect(self._edit)
        self.benchmark = Picker(
            say("basket.lines.benchmark"), {each: say(f"basket.lines.{each}") for each in _BENCHMARKS}
        )
        self.benchmark.picked.connect(self._read)
        self._basket = QWidget()
        about = Label(say("basket.lines.title"), 12, muted, wrap=True)
        heading = row((about, 1), Label(say("basket.lines.benchmark"), 13, muted), self.benchmark)
        column(heading, (self.lines, 1), spacing=4, into=self._basket)
        self.findings = results.findings_table()
        self.findings.picked.connect(lambda finding: self.grid.reveal(finding[1]))
        self.fields = OptionFields()
        self.fields.changed.connect(self._changed)
        self.status = Label(wrap=True)
        self.bar = QProgressBar(maximum=100)
        self.bar.setAccessibleName(say("importing.reading"))
        self.bar.setFixedWidth(px(220))
        self._job.progressed.connect(lambda share: self.bar.setValue(int(share * 100)))
        self.again = button(say("importing.again"), self._read_again, say("importing.again_tip"))
        self.open_button = button(say("importing.accept"), self.accept, tone="buy", solid=True)
        self.open_button.setDefault(True)
        self.open_button.setMinimumWidth(px(110))
        self.cancel_button = button(say("importing.cancel"), self.reject)
        self._filler = QWidget()
        tables = self.grid, self.actions_read, self.symbols_read, self.findings
        for each in (self._sheets, self._header, self._as_read, self._basket, *tables):
            each.hide()
        column(
            row((Label(name, 18, bold=True, elide=True), 1), self.use),
            row((self.form, 1), self._sheets, self._header, spacing=16),
            (self.grid, 5), self._as_read, (self.actions_read, 4), (self.symbols_read, 4),
            (self._basket, 8), self.findings,
            (self._filler, 1), self.fields,
            row((self.status, 1), self.bar, self.again, self.cancel_button, self.open_button),
            spacing=8, into=self,
        ).setContentsMargins(px(16), px(14), px(16), px(14))  # fmt: skip
        self.again.setVisible(not self._pasted)
        self.resize(px(960), px(300))

    # Asking

    def _changed(self) -> None:
        self._job.cancel()
        self.reading = None
        self._accept_when_read = False
        self._typing.start()

    def _map(self, place: int, name: str | None) -> None:
        """A field is in one column at most, so choosing it here takes it from any other."""
        others = {at: None for at, picker in enumerate(self.grid.pickers) if name and picker.value == name}
        for at in others.keys() - {place}:
            self.grid.pickers[at].choose(None)
        self._request = replace(self._request, chosen={**self._request.chosen, **others, place: name})
        self._read()

    def _edit(self, symbol: str, name: str, text: str) -> None:
        self._request = replace(self._request, edits={**self._request.edits, (symbol, name): text})
        self._read()

    def _choose_use(self, use: str) -> None:
        self._request = replace(self._request, send=use == "send")
        self._read()

    def _choose_sheet(self, sheet: str) -> None:
        """What was said of one sheet's header and columns does not hold for another's."""
        self.header_row.clear()
        self._request = replace(self._request, sheet=sheet, chosen={}, edits={})
        self._read()

    def _read_again(self) -> None:
        self._request = replace(self._request, table=None)
        self._read()

    def _read(self) -> None:
        self._typing.stop()
        self.reading = None
        typed = self.header_row.text().strip()
        faulty = bool(typed) and not (typed.isascii() and typed.isdigit())
        restyle(self.header_row, "faulty", faulty)
        try:
            if faulty:
                raise BadField(say("importing.header_row_tip"))
            options = self.fields.options()
        except BadField as error:
            self._accept_when_read = False
            self._say(str(error), good=False)
            return
        benchmark = _BENCHMARKS[self.benchmark.currentIndex()]
        header_row = int(typed) if typed else None
        self._request = replace(self._request, options=options, header_row=header_row, benchmark=benchmark)
        self.status.show_text(say("importing.reading"), theme().muted)
        self.bar.setValue(0)
        self.bar.show()
        self._job.start(partial(read, self._request))

    # Showing

    def _show(self, reading: Reading) -> None:
        first = self._shown is None
        self.reading = reading
        loaded = reading.loaded
        table = reading.table
        faults = reading.error.faults if reading.error else []
        basket = reading.lines is not None
        if loaded and (self._accept_when_read or (first and (loaded.saved or loaded.lesson))):
            self.accept()
            return
        self._request = replace(
            self._request, table=table, send=reading.send if table and not basket else self._request.send
        )
        self._show_table(reading)
        simulated = loaded is not None and bool(loaded.scenario.markets) and not basket
        self._basket.setVisible(bool(reading.lines))
        self.lines.show_lines(
            reading.lines or (),
            self._request.edits,
            [each.column for each in faults if each.cause.key != "file.basket.no_price"],
        )
        self.use.setVisible(self._may_choose_use and not basket)
        self.actions_read.setVisible(not faults and not simulated and not basket)
        self.actions_read.show_rows(reading.actions[:_MOST_ACTIONS])
        self.symbols_read.setVisible(simulated)
        self._as_read.setVisible(not faults and not basket)
        self._filler.setVisible(bool(faults) and not table)
        if loaded:
            self.symbols_read.show_rows(results.symbol_rows(loaded.scenario))
            self.fields.show_defaults(loaded.scenario)
        self.form.setText(_form(table) if table else tell(loaded.scenario.description) if loaded else "")
        self.use.choose("send" if reading.send else "open")
        self.fields.setVisible(not reading.send)
        self.open_button.setText(say("importing.send" if reading.send else "importing.accept"))
        warnings = [*(rejected_if_sent(reading.actions, self._view_of) if reading.send else ()), *reading.warnings]
        self._say(_summary(reading), good=not faults, warnings=len(warnings))
        if first:
            size = QSize(px(960), px(680 if table else 380))
            self.resize(size.boundedTo(room_on_screen(self).size()))
            if self.isVisible():  # it showed progress in a smaller shape
                self.move(self.pos() + self.screen().availableGeometry().center() - self.frameGeometry().center())
            self._slow.stop()
            self.open()
            (self.cancel_button if faults else self.open_button).setFocus()
        self.lines.ask_for_price()
        self._show_findings(reading, warnings)
        if self._accept_when_read:
            self._accept_when_read = False
            self.accept()

    def _show_table(self, reading: Reading) -> None:
        table = reading.table
        self._header.setVisible(table is not None and not _is_fix_log(table))
        self._sheets.setVisible(table is not None and len(table.sheets) > 1)
        self.grid.setVisible(table is not None)
        shown = (table and (table.sheet, table.header), reading.rows, reading.fields)
        if table:
            self.sheet.offer({name: name for name in table.sheets})
            self.sheet.choose(table.sheet)
            self.header_row.setPlaceholderText(str(table.header_row))
            if shown != self._shown:  # otherwise the drop-down in use keeps the focus
                self.grid.show_table(table, reading.rows, reading.names, reading.fields)
            self.grid.mark(reading.error.faults if reading.error else ())
        self._shown = shown

    def _show_findings(self, reading: Reading, warnings: list[Fault]) -> None:
        found = [(True, fault) for fault in (reading.error.faults if reading.error else ())]
        found += [(False, warning) for warning in warnings]
        table = self.findings
        table.setVisible(bool(found))
        table.show_rows(found[:MOST_LISTED])
        if layout := self.layout():
            layout.activate()
        for place in range(min(len(found), 50)):
            table.resizeRowToContents(place)
        roomy = reading.error and not reading.lines
        in_view = min(len(found), _FINDINGS_IN_VIEW * 2 if roomy else _FINDINGS_IN_VIEW - 2)
        height = sum(map(table.rowHeight, range(in_view))) + table.horizontalHeader().sizeHint().height()
        table.setFixedHeight(min(px(230) if roomy else self.height() // 5, height + px(4)))

    def _say(self, text: str, *, good: bool, warnings: int = 0) -> None:
        self.bar.hide()
        if warnings:  # their list shows only its first few
            text += " " + say("importing.warnings", count=warnings)
        self.status.show_text(text, theme().near if warnings else theme().filled if good else theme().error)
        self.open_button.setEnabled(good)

    # Leaving

    def accept(self) -> None:
        reading = self.reading
        if reading is None:
            self._accept_when_read = True
            if not self._job.running:
                self._read()
        elif not reading.error:
            super().accept()
            if reading.loaded:
                self.opened.emit(reading.loaded)
            else:
                self.to_send.emit(reading.actions)

    def done(self, result: int, /) -> None:
        for timer in (self._typing, self._slow):
            timer.stop()
        self._job.cancel()
        super().done(result)


def _into(window: Window) -> Into:
    session = window.session
    controller = window.controller
    own: dict[str, list[str]] = {symbol: [] for symbol in session.run.symbols}
    for command in session.run.commands:
        if isinstance(command, NewOrder) and session.viewer.owns(command):
            own[command.symbol].append(command.id)
    lots = {symbol: instrument.lot for symbol, instrument in session.run.instruments.items()}
    return Into(own, lots, controller.shown.symbol, controller.clock.time)


def _is_fix_log(table: Table) -> bool:
    return not table.sheet and not table.separator


def _form(table: Table) -> str:
    if _is_fix_log(table):
        return say("importing.form.fix")
    if len(table.sheets) > 1:
        return say("importing.form.sheets", count=len(table.sheets))
    if table.sheet:
        return say("importing.form.workbook", sheet=table.sheet)
    return say("importing.form.text", encoding=table.encoding, separator=_SEPARATORS[table.separator])


def _summary(reading: Reading) -> str:
    if unpriced := sum(line.price is None for line in reading.lines or ()):
        return say("basket.lines.unpriced", count=unpriced)
    if reading.error:
        count = len(reading.error.faults)
        return (
            say("importing.faults", count=count) if count <= MOST_LISTED else say("file.more_faults", most=MOST_LISTED)
        )
    if reading.loaded is None:
        return say("importing.to_send", count=len(reading.actions))
    scenario = reading.loaded.scenario
    actions = reading.actions
    symbols = len(scenario.instruments)
    if reading.lines:
        return say("basket.lines.ready", count=symbols, rules=scenario.rules)
    if scenario.markets or not actions:
        return say("importing.ready_scenario", symbols=symbols, rules=scenario.rules)
    return say("importing.ready", count=len(actions), symbols=symbols, first=actions[0].time, last=actions[-1].time)
