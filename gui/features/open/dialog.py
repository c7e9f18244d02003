"""The preview: how a file or pasted rows were read, what is wrong with them, and the options to open them with."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QSize, QTimer, Signal
from PySide6.QtWidgets import QLineEdit, QProgressBar, QWidget

from engine.files.faults import MOST_LISTED, Fault
from engine.files.orders.rejections import rejected_if_sent
from engine.files.previewing import FileReading, Into, Request, read
from engine.files.saved.column_choices import SETTING, ColumnMemory
from engine.model.commands import NewOrder
from engine.simulation.scenario import Benchmark
from engine.words import say
from gui.features.open import results
from gui.features.open.flow_fields import FlowFields
from gui.features.open.grid import PreviewGrid
from gui.features.open.lines import BasketLines
from gui.features.open.option_fields import OptionFields
from gui.features.open.reading_words import form_text, is_fix_log, summary, totals_text
from gui.features.open.results import Finding
from gui.shell.window import Window
from gui.theme import px, theme
from gui.widgets.basics import Choice, Label, Picker, button, column, describe, restyle, row
from gui.widgets.fields import BadField
from gui.widgets.job import Job
from gui.widgets.screen import Dialog, room_on_screen

_TYPING_PAUSE_MS = 250
_QUICK_MS = 250  # a saved run that opens sooner shows no dialog at all
_MOST_ACTIONS = 2_000
_BENCHMARKS: tuple[Benchmark, ...] = ("close", "arrival")

_WIDTH = 1_080
_HEIGHT_WHILE_READING = 300
_HEIGHT_WITH_TABLE = 740
_HEIGHT_WITHOUT_TABLE = 380

# The list of findings has more room when there is little else to show.
_FINDINGS_IN_VIEW = 3
_FINDINGS_IN_VIEW_ALONE = 10
_FINDINGS_HEIGHT_ALONE = 230
_FINDINGS_MEASURED = 50


class OpenDialog(Dialog):
    opened = Signal(object)  # a Loaded
    to_send = Signal(object)  # commands to send as the user's own

    def __init__(self, window: Window, source: Path | str) -> None:
        super().__init__(window)
        may_leave = window.session.may("leave")
        self.reading: FileReading | None = None  # None while the latest choices are still being read
        self._pasted = not isinstance(source, Path)
        name = source.name if isinstance(source, Path) else say("importing.pasted")
        self._remember = window.remember
        memory = ColumnMemory.of_setting(window.settings.get(SETTING, {}))
        self._request = Request(source, name, memory=memory)
        if self._pasted:
            # With `send` as None, the reader decides whether the rows are sent or open as a run of their own.
            send = None if may_leave else True
            self._request = replace(self._request, into=_into(window), send=send)
        self._view_of = window.session.run.view
        self._has_shown = False
        self._lacks_price = False
        self._grid_shows: object = None  # the contents that the grid was last filled with
        self._accept_when_read = False
        self._job = Job(self)
        self._job.done.connect(self._show)
        self._typing = QTimer(self, singleShot=True, interval=_TYPING_PAUSE_MS)
        self._typing.timeout.connect(self._read)
        self._open_if_slow = QTimer(self, singleShot=True, interval=_QUICK_MS)
        self._open_if_slow.timeout.connect(self.open)
        self._build(name)
        self._may_choose_use = self._pasted and may_leave
        self.use.setVisible(self._may_choose_use)
        self._open_if_slow.start()
        self._read()

    # Building

    def _build(self, name: str) -> None:
        self.setWindowTitle(say("importing.paste_title" if self._pasted else "importing.open_title"))
        self._build_heading()
        self._build_tables()
        self._build_basket()
        self._build_bottom()
        self._filler = QWidget()
        layout = column(
            row((Label(name, 18, bold=True, elide=True), 1), self.use, self.page),
            row((self.form, 1), self.flow, self._sheets, self._header, spacing=16),
            (self.grid, 5),
            self._as_read,
            (self.actions_read, 4),
            (self.symbols_read, 4),
            (self._basket, 8),
            self.findings,
            (self._filler, 1),
            self.fields,
            self.totals,
            row((self.status, 1), self.bar, self.again, self.cancel_button, self.open_button),
            spacing=8,
            into=self,
        )
        layout.setContentsMargins(px(16), px(14), px(16), px(14))
        tables = self.grid, self.actions_read, self.symbols_read, self.findings
        for part in (
            self._sheets,
            self._header,
            self._as_read,
            self._basket,
            self.page,
            self.flow,
            self.totals,
            *tables,
        ):
            part.hide()
        self.again.setVisible(not self._pasted)
        self.resize(px(_WIDTH), px(_HEIGHT_WHILE_READING))

    def _build_heading(self) -> None:
        muted = theme().muted
        self.form = Label(hue=muted, wrap=True)
        self.header_row = QLineEdit(maxLength=3)
        self.header_row.setFixedWidth(px(48))
        describe(self.header_row, say("importing.header_row"), say("importing.header_row_tip"))
        self.header_row.textEdited.connect(self._changed)
        self.sheet = Picker(say("importing.sheet"), tooltip=say("importing.sheet_tip"))
        self.sheet.setMaximumWidth(px(260))
        self.sheet.picked.connect(self._choose_sheet)
        self._sheets = QWidget()
        row(Label(say("importing.sheet"), hue=muted), self.sheet, into=self._sheets)
        self._header = QWidget()
        row(Label(say("importing.header_row"), hue=muted), self.header_row, into=self._header)
        self.use = Choice({"send": say("importing.use.send"), "open": say("importing.use.open")})
        self.use.chosen.connect(self._choose_use)

    def _build_tables(self) -> None:
        self.grid = PreviewGrid()
        self.grid.mapped.connect(self._map_column)
        self.grid.rows_chosen.connect(self._choose_rows)
        self.actions_read = results.actions_table()
        self.symbols_read = results.symbols_table()
        self._as_read = Label(say("importing.as_read"), 12, theme().muted)
        self.findings = results.findings_table()
        self.findings.picked.connect(lambda finding: self.grid.reveal(finding.fault))

    def _build_basket(self) -> None:
        muted = theme().muted
        self.lines = BasketLines()
        self.lines.edited.connect(self._edit_line)
        benchmarks: dict[object, str] = {name: say(f"basket.lines.{name}") for name in _BENCHMARKS}
        self.benchmark = Picker(say("basket.lines.benchmark"), benchmarks)
        self.benchmark.picked.connect(self._read)
        self.flow = FlowFields()
        self.flow.changed.connect(self._changed)
        # A basket is long, and a laptop's screen has room for only one long table.
        self.page = Choice({page: say(f"importing.page.{page}") for page in ("rows", "basket")})
        self.page.chosen.connect(self._show_page)
        self._basket = QWidget()
        about = Label(say("basket.lines.title"), 12, muted, wrap=True)
        heading = row((about, 1), Label(say("basket.lines.benchmark"), hue=muted), self.benchmark)
        column(heading, (self.lines, 1), spacing=4, into=self._basket)

    def _build_bottom(self) -> None:
        self.fields = OptionFields()
        self.fields.changed.connect(self._changed)
        self.totals = Label(bold=True, wrap=True)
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

    # Asking

    def _changed(self) -> None:
        self._job.cancel()
        self.reading = None
        self._accept_when_read = False
        self._typing.start()

    def _map_column(self, place: int, name: str | None) -> None:
        """Reads that column as the named field. Any other column that had the field loses it."""
        chosen = {**self._request.chosen, place: name}
        for other_place, picker in enumerate(self.grid.pickers):
            if name and picker.value == name and other_place != place:
                picker.choose(None)
                chosen[other_place] = None
        self._request = replace(self._request, chosen=chosen)
        self._read()

    def _choose_rows(self, numbers: Sequence[int], use: bool) -> None:
        self._request = replace(self._request, rows={**self._request.rows, **dict.fromkeys(numbers, use)})
        self._read()

    def _edit_line(self, symbol: str, name: str, text: str) -> None:
        self._request = replace(self._request, edits={**self._request.edits, (symbol, name): text})
        self._read()

    def _choose_use(self, use: str) -> None:
        self._request = replace(self._request, send=use == "send")
        self._read()

    def _choose_sheet(self, sheet: str) -> None:
        """Reads another sheet, and forgets the header row, columns, rows and edits chosen for the last one."""
        self.header_row.clear()
        self._request = replace(self._request, sheet=sheet, chosen={}, rows={}, edits={})
        self._read()

    def _read_again(self) -> None:
        """The choice of rows is forgotten, since mending the file may have moved them."""
        self._request = replace(self._request, table=None, rows={})
        self._read()

    def _read(self) -> None:
        self._typing.stop()
        self.reading = None
        try:
            header_row = self._typed_header_row()
            options = self.fields.options()
            flow = None if self.flow.isHidden() else self.flow.flow()
        except BadField as error:
            self._accept_when_read = False
            self._show_status(str(error), good=False)
            return
        benchmark = _BENCHMARKS[self.benchmark.currentIndex()]
        self._request = replace(self._request, options=options, header_row=header_row, benchmark=benchmark, flow=flow)
        self.status.show_text(say("importing.reading"), theme().muted)
        self.bar.setValue(0)
        self.bar.show()
        self._job.start(partial(read, self._request))

    def _typed_header_row(self) -> int | None:
        """Returns the header row's number as typed, or None for a blank. Raises BadField."""
        typed = self.header_row.text().strip()
        is_number = typed.isascii() and typed.isdigit()
        is_faulty = typed != "" and not is_number
        restyle(self.header_row, "faulty", is_faulty)
        if is_faulty:
            raise BadField(say("importing.header_row_tip"))
        return int(typed) if is_number else None

    # Showing

    def _show(self, reading: FileReading) -> None:
        self.reading = reading
        is_first = not self._has_shown
        if loaded := reading.loaded:
            needs_no_preview = is_first and (loaded.saved or loaded.lesson)
            if needs_no_preview or self._accept_when_read:
                self.accept()
                return
        self._has_shown = True
        self._request = replace(self._request, table=reading.table)  # so that the file is not read again
        if reading.table and not _is_basket(reading):
            self._request = replace(self._request, send=reading.send)
        faults = _faults(reading)
        warnings = self._warnings(reading)
        self._show_table(reading)
        self._show_results(reading)
        self._show_choices(reading)
        self._show_status(summary(reading), good=not faults, warnings=len(warnings))
        if is_first:
            self._open_at_full_size(reading)
        if self.page.value == "basket" and not self.flow.amount.hasFocus():
            self.lines.ask_for_price()
        self._show_findings(reading, warnings)
        if self._accept_when_read:
            self._accept_when_read = False
            self.accept()

    def _warnings(self, reading: FileReading) -> list[Fault]:
        if reading.send:
            return [*rejected_if_sent(reading.actions, self._view_of), *reading.warnings]
        return list(reading.warnings)

    def _show_table(self, reading: FileReading) -> None:
        table = reading.table
        self._header.setVisible(table is not None and not is_fix_log(table))
        self._sheets.setVisible(table is not None and len(table.sheets) > 1)
        if table is None:
            self._grid_shows = None
            return
        self.sheet.offer({name: name for name in table.sheets})
        self.sheet.choose(table.sheet)
        self.header_row.setPlaceholderText(str(table.header_row))
        contents = table.sheet, table.header, reading.rows, reading.fields
        if contents != self._grid_shows:  # refilling the grid needlessly would take the focus from a drop-down
            self._grid_shows = contents
            self.grid.show_table(table, reading.rows, reading.names, reading.fields)
        self.grid.mark(_faults(reading), reading.names, reading.ledger.left_out)

    def _show_results(self, reading: FileReading) -> None:
        """Shows what was read: a basket's lines, a simulated market's symbols, or else the commands."""
        faults = _faults(reading)
        loaded = reading.loaded
        is_basket = _is_basket(reading)
        is_simulated = loaded is not None and bool(loaded.scenario.markets) and not is_basket
        refused_columns = [fault.column for fault in faults if fault.cause.key != "file.basket.no_price"]
        self._offer_pages(reading)
        self.lines.show_lines(reading.lines or (), self._request.edits, refused_columns)
        self.actions_read.setVisible(not faults and not is_simulated and not is_basket)
        self.actions_read.show_rows(reading.actions[:_MOST_ACTIONS])
        self.symbols_read.setVisible(is_simulated)
        if loaded:
            self.symbols_read.show_rows(results.symbol_rows(loaded.scenario))
        self._as_read.setVisible(not faults and not is_basket)
        self._filler.setVisible(bool(faults) and not reading.table)
        self.form.setText(form_text(reading))
        self.totals.setText(totals_text(reading))
        self.totals.setVisible(reading.totals is not None)

    def _offer_pages(self, reading: FileReading) -> None:
        """Turns to the basket when a price must be typed there, and to the rows when there is no basket to show."""
        lacked_price = self._lacks_price
        self._lacks_price = any(line.price is None for line in reading.lines or ())
        if not reading.lines:
            self.page.choose("rows")
        elif self._lacks_price and not lacked_price:
            self.page.choose("basket")
        self.page.setVisible(bool(reading.lines))
        self._show_page(self.page.value)

    def _show_page(self, page: str) -> None:
        self.grid.setVisible(page == "rows" and self._request.table is not None)
        self._basket.setVisible(page == "basket")

    def _show_choices(self, reading: FileReading) -> None:
        self.use.setVisible(self._may_choose_use and not _is_basket(reading))
        self.flow.setVisible(_is_basket(reading))
        self.use.choose("send" if reading.send else "open")
        if reading.loaded:
            self.fields.show_defaults(reading.loaded.scenario)
        self.fields.setVisible(not reading.send)
        self.open_button.setText(say("importing.send" if reading.send else "importing.accept"))

    def _open_at_full_size(self, reading: FileReading) -> None:
        height = _HEIGHT_WITH_TABLE if reading.table else _HEIGHT_WITHOUT_TABLE
        self.resize(QSize(px(_WIDTH), px(height)).boundedTo(room_on_screen(self).size()))
        if self.isVisible():  # the dialog was already open, at a smaller size, to show progress
            to_centre = self.screen().availableGeometry().center() - self.frameGeometry().center()
            self.move(self.pos() + to_centre)
        self._open_if_slow.stop()
        self.open()
        first_button = self.cancel_button if _faults(reading) else self.open_button
        first_button.setFocus()

    def _show_findings(self, reading: FileReading, warnings: list[Fault]) -> None:
        faults = reading.error.abridged() if reading.error else []
        findings = [Finding(fault, stops_opening=True) for fault in faults]
        findings += [Finding(warning, stops_opening=False) for warning in warnings]
        table = self.findings
        table.setVisible(bool(findings))
        table.show_rows(findings[:MOST_LISTED])
        if layout := self.layout():
            layout.activate()  # a row's height depends on the table's width
        for place in range(min(len(findings), _FINDINGS_MEASURED)):
            table.resizeRowToContents(place)
        if reading.error and not reading.lines:
            most_rows = _FINDINGS_IN_VIEW_ALONE
            most_height = px(_FINDINGS_HEIGHT_ALONE)
        else:
            most_rows = _FINDINGS_IN_VIEW
            most_height = self.height() // 5
        rows_height = sum(table.rowHeight(place) for place in range(min(len(findings), most_rows)))
        header_height = table.horizontalHeader().sizeHint().height()
        table.setFixedHeight(min(most_height, header_height + rows_height + px(4)))

    def _show_status(self, text: str, *, good: bool, warnings: int = 0) -> None:
        self.bar.hide()
        hue = theme().filled if good else theme().error
        if warnings:  # the list shows only the first few, so the status gives the count
            text += " " + say("importing.warnings", count=warnings)
            hue = theme().near
        self.status.show_text(text, hue)
        self.open_button.setEnabled(good)

    # Leaving

    def accept(self) -> None:
        reading = self.reading
        if reading is None:
            self._accept_when_read = True
            if not self._job.running:
                self._read()
        elif not reading.error:
            self._remember_columns(reading)
            super().accept()
            if reading.loaded:
                self.opened.emit(reading.loaded)
            else:
                self.to_send.emit(reading.actions)

    def _remember_columns(self, reading: FileReading) -> None:
        if reading.table and (setting := self._request.memory.setting_with(reading.table.header, reading.chosen)):
            self._remember(SETTING, setting)

    def done(self, result: int, /) -> None:
        for timer in (self._typing, self._open_if_slow):
            timer.stop()
        self._job.cancel()
        super().done(result)


def _faults(reading: FileReading) -> Sequence[Fault]:
    return reading.error.faults if reading.error else ()


def _is_basket(reading: FileReading) -> bool:
    return reading.lines is not None


def _into(window: Window) -> Into:
    """Returns what the reader must know about the run that pasted rows would be sent into."""
    session = window.session
    controller = window.controller
    own: dict[str, list[str]] = {symbol: [] for symbol in session.run.symbols}
    for command in session.run.commands:
        if isinstance(command, NewOrder) and session.viewer.owns(command):
            own[command.symbol].append(command.id)
    lots = {symbol: instrument.lot for symbol, instrument in session.run.instruments.items()}
    prev_closes = {symbol: instrument.prev_close for symbol, instrument in session.run.instruments.items()}
    return Into(own, lots, controller.shown.symbol, controller.clock.time, prev_closes)
