"""The editor's forms, and the lists of instruments, orders and shocks beside them."""

from collections.abc import Mapping, Sequence
from functools import partial
from itertools import count

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QCheckBox, QComboBox, QGridLayout, QLineEdit, QScrollArea, QWidget

from engine.files.editing.draft import Draft, Key, list_key
from engine.files.editing.draft import Table as Row
from engine.files.faults import Fault
from engine.words import say, tell
from gui.features.editor.entries import EditorField, Group
from gui.theme import font, px, theme
from gui.widgets.basics import CENTRE, Label, Picker, button, column, restyle, row
from gui.widgets.columns import Column
from gui.widgets.fields import Field
from gui.widgets.table import TableView

_ACROSS = 4
_OF_ONE_SYMBOL = [("task", name) for name in ("symbol", "side", "qty", "limit")]  # a basket's legs have their own


class Input(Field):
    """A field with the reader's message under it."""

    edited = Signal(object)

    def __init__(self, entry: EditorField) -> None:
        self.entry = entry
        self.message = Label("", 12, theme().error, wrap=True)
        self.message.hide()
        box: QLineEdit | Picker
        if entry.choices:
            box = Picker(entry.title)
            box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
            box.setMinimumHeight(QLineEdit().sizeHint().height())
        else:
            box = QLineEdit(placeholderText=entry.default)
        super().__init__(entry.title, entry.tooltip, box)
        if layout := self.layout():
            layout.addWidget(self.message)
            layout.setAlignment(Qt.AlignmentFlag.AlignTop)
        (box.picked if isinstance(box, Picker) else box.textEdited).connect(self._edited)

    def _edited(self, text: str) -> None:
        self.edited.emit(self.entry.stored(text))

    def show_value(self, value: object) -> None:
        if isinstance(self.input, Picker):
            chosen = self.entry.choice(value)
            labels = dict[object, str](self.entry.choices.items())
            labels.setdefault(chosen, chosen)  # a file's own spelling
            self.input.offer(labels)
            self.input.choose(chosen)
        elif isinstance(self.input, QLineEdit):
            self.input.setText(self.entry.shown(value))
            self.input.setCursorPosition(0)

    def show_fault(self, fault: Fault | None) -> None:
        self.message.setText(tell(fault.cause) if fault else "")
        self.message.setVisible(fault is not None)
        self.input.setAccessibleDescription(self.message.text() or self.entry.tooltip)
        restyle(self.input, "faulty", fault is not None)


class DraftForm(QScrollArea):
    """Edits the draft's table at `place`."""

    edited = Signal()

    def __init__(self, draft: Draft, groups: Sequence[Group]) -> None:
        super().__init__(widgetResizable=True)
        self.place: Key = ()
        self.inputs: dict[Key, Input] = {}
        self.switches: dict[str, QCheckBox] = {}
        self._draft = draft
        body = QWidget()
        parts = column(spacing=6, into=body)
        parts.setContentsMargins(0, 0, px(8), 0)
        for group in groups:
            parts.addWidget(self._heading(group))
            parts.addLayout(self._grid(group.entries))
            parts.addSpacing(px(6))
        parts.addStretch(1)
        self.setWidget(body)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)

    def _heading(self, group: Group) -> QWidget:
        if not group.switch:
            return Label(group.title, 14, bold=True)
        switch = self.switches[group.switch] = QCheckBox(group.title)
        switch.setFont(font(14, bold=True))
        switch.setAccessibleName(group.title)
        switch.clicked.connect(partial(self._switch, group.switch))
        return switch

    def _grid(self, entries: Sequence[EditorField]) -> QGridLayout:
        grid = QGridLayout()
        cell = 0
        grid.setHorizontalSpacing(px(10))
        grid.setVerticalSpacing(px(6))
        for across in range(_ACROSS):
            grid.setColumnStretch(across, 1)
        for entry in entries:
            made = self.inputs[entry.key] = Input(entry)
            made.edited.connect(partial(self._set, entry.key))
            grid.addWidget(made, cell // _ACROSS, cell % _ACROSS, 1, entry.span)
            cell += entry.span
        return grid

    def _set(self, key: Key, value: object) -> None:
        self._draft.set((*self.place, *key), value)
        self.edited.emit()

    def _switch(self, name: str, _checked: bool = False) -> None:
        first = {"symbol": self._draft.get(("instrument", 0, "symbol")) or "", "side": "buy", "qty": 10_000}
        self._set((name,), (first if name == "task" else {}) if self.switches[name].isChecked() else None)
        self.load()

    def load(self) -> None:
        for name, switch in self.switches.items():
            switch.setChecked(isinstance(self._draft.get((*self.place, name)), dict))
        for key, each in self.inputs.items():
            each.show_value(self._draft.get((*self.place, *key)))
            switch_of = self.switches.get(str(key[0]))
            each.setEnabled(switch_of is None or switch_of.isChecked())
            each.setVisible(not (key in _OF_ONE_SYMBOL and self._draft.rows("leg") and self._draft.get(key) is None))

    def show_faults(self, faults: Mapping[Key, Fault]) -> None:
        for key, each in self.inputs.items():
            each.show_fault(faults.get((*self.place, *key)))

    def has_field(self, key: Key) -> bool:
        return key in self.inputs

    def go_to(self, key: Key) -> None:
        self.inputs[key].input.setFocus()
        self.ensureWidgetVisible(self.inputs[key])


class ListPage(QWidget):
    """The rows of one of the draft's lists, and a form for the chosen one."""

    edited = Signal()

    def __init__(self, draft: Draft, name: str, groups: Sequence[Group], listed: Sequence[str]) -> None:
        super().__init__()
        self.name = name
        self._key = list_key(name)
        self.index = 0
        self._draft = draft
        self._faults: Mapping[Key, Fault] = {}
        self._faulty: set[object] = set()
        self._places: list[int] = []
        self.form = DraftForm(draft, groups)
        columns = [self._column(self.form.inputs[tuple(path.split("."))].entry) for path in listed]
        mark = Column("", lambda place: "⚠" if place in self._faulty else "", hue=lambda place: theme().error)
        self.table = TableView(say(f"editor.page.{name}"), [mark, *columns])
        self.table.horizontalHeader().setMinimumSectionSize(px(24))
        self.table.horizontalHeader().setSectionsClickable(False)
        self.table.setColumnWidth(0, px(24))
        self.empty = Label(say(f"editor.empty.{name}"), 14, theme().muted, wrap=True)
        self.empty.setAlignment(CENTRE)
        self.add_button = button(say(f"editor.add.{name}"), self._add)
        self.copy_button = button(say("editor.duplicate"), self._duplicate)
        self.remove_button = button(say("editor.remove"), self._remove, say(f"editor.remove_tip.{name}"))
        rows = column((self.table, 1), row(self.add_button, self.copy_button, self.remove_button, None))
        row((rows, 42), (self.form, 58), (self.empty, 58), spacing=16, into=self)
        self.table.picked.connect(self.choose)
        self.form.edited.connect(self._list)
        self.form.edited.connect(self.edited)

    def _column(self, entry: EditorField) -> Column:
        def text(place: int) -> str:
            value = self._draft.get((*self._key, place, *entry.key))
            if value is None and self._draft.get((*self._key, place, *entry.key[:-1])) is None:
                return ""
            return entry.choices.get(entry.choice(value), entry.shown(value))

        def hue(place: int) -> str | None:
            side = entry.choice(self._draft.get((*self._key, place, *entry.key))) if entry.key[-1] == "side" else ""
            return theme().side("buy" if side == "buy" else "sell") if side else None

        return Column(entry.title, text, hue=hue, tooltip=entry.tooltip)

    def load(self) -> None:
        self.choose(self.index)

    def choose(self, index: int) -> None:
        rows = len(self._draft.rows(self.name))
        self.index = max(0, min(index, rows - 1))
        self._list()
        for widget in (self.copy_button, self.remove_button):
            widget.setEnabled(rows > 0)
        self.form.setVisible(rows > 0)
        self.empty.setVisible(rows == 0)
        self.form.place = *self._key, self.index
        self.form.load()
        self.form.show_faults(self._faults)
        if rows and self.table.selected != self.index:
            self.table.selectRow(self.index)
            self.table.scrollTo(self.table.model().index(self.index, 0))

    def show_faults(self, faults: Mapping[Key, Fault]) -> None:
        self._faults = faults
        self._faulty = {rest[0] for key in faults if (rest := self._within(key))}
        self.form.show_faults(faults)
        self.table.viewport().update()

    def has_field(self, key: Key) -> bool:
        return self.form.has_field(self._within(key)[1:])

    def go_to(self, key: Key) -> None:
        index, *field = self._within(key)
        self.choose(int(index))
        self.form.go_to(tuple(field))

    def _within(self, key: Key) -> Key:
        return key[len(self._key) :] if key[: len(self._key)] == self._key else ()

    def _list(self) -> None:
        rows = len(self._draft.rows(self.name))
        self._places = [*self._places[:rows], *range(len(self._places), rows)]  # the table knows rows by identity
        self.table.show_rows(self._places)

    def _unused_symbol(self) -> str:
        used = {str(each.get("symbol")) for each in self._draft.rows("instrument")}
        return next(symbol for number in count(1) if (symbol := f"NEW{number}") not in used)

    def _add(self) -> None:
        symbol = self._draft.get((*self._key, self.index, "symbol")) or self._draft.get(("instrument", 0, "symbol"))
        new: dict[str, Row] = {
            "instrument": {"symbol": self._unused_symbol(), "prev_close": "25.00", "market": {}},
            "order": {"time": "15:30:00", "symbol": symbol or "", "side": "buy", "type": "moc", "qty": 10_000},
            "shock": {"time": "15:52:00", "symbol": symbol or "", "kind": "news", "percent": 1},
            "leg": {"symbol": "", "side": "buy", "qty": 10_000},
        }
        self._append(new[self.name])

    def _duplicate(self) -> None:
        twin = dict(self._draft.rows(self.name)[self.index])
        if self.name == "instrument":
            twin["symbol"] = self._unused_symbol()
        elif twin.get("action", "new") == "new":
            twin.pop("id", None)
        self._append(twin)

    def _append(self, new: Row) -> None:
        self._draft.add(self.name, new)
        self.choose(len(self._draft.rows(self.name)) - 1)
        self.form.go_to(next(iter(self.form.inputs)))
        self.edited.emit()

    def _remove(self) -> None:
        self._draft.remove((*self._key, self.index))
        self.load()
        self.edited.emit()
