"""The inputs of a sweep: what to vary, and its values."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple, cast

from PySide6.QtCore import QModelIndex, QObject, QPersistentModelIndex, Qt, Signal
from PySide6.QtWidgets import QBoxLayout, QComboBox, QLineEdit, QStyledItemDelegate, QStyleOptionViewItem, QWidget

from engine.simulation.scenario import Scenario
from engine.strategies.curves import setting_title
from engine.strategies.strategy import Strategy
from engine.strategies.suggestions import meanings, suggested_values
from engine.words import say
from gui.theme import font, px, theme
from gui.widgets.basics import RIGHT, Label, Picker, button, row
from gui.widgets.fields import Field

_NOTHING = ""
_WIDEST_NAME = 150
_WIDEST_WITH_VALUES = 440
_WIDEST_LIST = 640
_MEANING_ROLE = Qt.ItemDataRole.AccessibleDescriptionRole


class TypedSweep(NamedTuple):
    """One row of the inputs, as the user left it."""

    varied: str = _NOTHING
    values: Mapping[str, str] = {}  # by name, so that going back to a name brings its values back


class _Variable(NamedTuple):
    values: str
    meaning: str


class _WithMeaning(QStyledItemDelegate):
    """In the open list, each name is followed by its meaning. The closed box has room for the name alone."""

    def initStyleOption(self, option: QStyleOptionViewItem, index: QModelIndex | QPersistentModelIndex, /) -> None:
        super().initStyleOption(option, index)
        if meaning := index.data(_MEANING_ROLE):
            option.text = f"{option.text}  ·  {meaning}"


class VaryFields(QWidget):
    """One thing to vary, and its values."""

    picked = Signal()

    def __init__(self, title: str, tooltip: str, values_title: str) -> None:
        super().__init__()
        self._offers: dict[str, _Variable] = {}
        self._typed: dict[str, str] = {}
        self._varied = _NOTHING
        self._name = Picker(title)
        self._name.setItemDelegate(_WithMeaning(self._name))
        self._name.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self._name.picked.connect(self._picked)
        self._values = QLineEdit()
        self._values.textEdited.connect(self._edited)
        self.name = Field(title, tooltip, self._name)
        self.values = Field(values_title, say("rehearsal.vary.values_tip"), self._values)
        self.name.setMinimumWidth(px(84))
        self.name.setMaximumWidth(px(_WIDEST_NAME))
        self.values.setMinimumWidth(px(56))
        row((self.name, 2), (self.values, 3), spacing=6, into=self)

    def put_beside_values_title(self, widget: QWidget) -> None:
        title = self.values.title
        widget.setFixedHeight(title.sizeHint().height())
        widget.setStyleSheet("padding: 0 2px")
        field_layout = cast(QBoxLayout, self.values.layout())
        field_layout.removeWidget(title)
        field_layout.insertLayout(0, row((title, 1), widget, spacing=2))

    def offer(self, offers: dict[str, _Variable]) -> None:
        """Lists what can be varied. The choice stays, if it is still among them."""
        if offers == self._offers and self._name.count():
            return
        self._offers = offers
        labels: dict[object, str] = {_NOTHING: say("rehearsal.vary.nothing")}
        labels |= {name: setting_title(name) for name in offers}
        self._name.offer(labels)
        for place, offer in enumerate(offers.values(), start=1):
            self._name.setItemData(place, offer.meaning, _MEANING_ROLE)
        view = self._name.view()
        view.setMinimumWidth(min(px(_WIDEST_LIST), view.sizeHintForColumn(0) + px(24)))
        self._show(self._varied)

    def read(self) -> dict[str, str]:
        name = str(self._name.value or _NOTHING)
        return {name: self._values.text()} if name else {}

    def typed(self) -> TypedSweep:
        return TypedSweep(self._varied, self._typed)

    def type_in(self, typed: TypedSweep) -> None:
        self._varied = typed.varied
        self._typed = dict(typed.values)
        self._show(typed.varied)

    def _picked(self, name: str) -> None:
        self._varied = name
        self._show(name)
        if name:
            self._values.setFocus()
            self._values.selectAll()
        self.picked.emit()

    def _edited(self, text: str) -> None:
        self._typed[self._varied] = text

    def _show(self, name: str) -> None:
        is_offered = name in self._offers
        self._name.choose(name if is_offered else _NOTHING)
        self.values.setVisible(is_offered)
        self.setMaximumWidth(px(_WIDEST_WITH_VALUES if is_offered else _WIDEST_NAME))
        if is_offered:
            self._values.setText(self._typed.get(name, self._offers[name].values))
            self._values.setCursorPosition(0)


class VaryRows(QObject):
    """Two things to vary, for the panel to place. The second row appears only on request, since a dock is low."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self._offers: dict[str, _Variable] = {}
        self.first = VaryFields(
            say("rehearsal.vary.name"), say("rehearsal.vary.name_tip"), say("rehearsal.vary.values")
        )
        self.second = VaryFields(
            say("rehearsal.vary.also"), say("rehearsal.vary.also_tip"), say("rehearsal.vary.also_values")
        )
        # Its title stands beside it, which leaves more height for the chart.
        self.second.name.title.hide()
        self.second.values.title.hide()
        self.second_title = Label(say("rehearsal.vary.also"), 12, theme().muted, elide=True)
        self.second_title.setAlignment(RIGHT)
        self._is_second_asked_for = False
        self.add_button = button(say("rehearsal.vary.add"), self._add, say("rehearsal.vary.also_tip"), quiet=True)
        self.add_button.setFont(font(12))
        self.first.put_beside_values_title(self.add_button)
        self.first.picked.connect(self._offer_second)
        self.second.picked.connect(self._second_picked)

    def offer(self, strategies: Sequence[Strategy], scenario: Scenario) -> None:
        """Offers the constants of those strategies, which are found without running them, and the task's size."""
        meaning_of = meanings(strategies)
        suggestions = suggested_values(strategies, scenario)
        self._offers = {name: _Variable(values, meaning_of[name]) for name, values in suggestions.items()}
        self.first.offer(self._offers)
        self._offer_second()

    def read(self) -> dict[str, str]:
        return self.first.read() | self.second.read()

    def typed(self) -> tuple[TypedSweep, TypedSweep]:
        return self.first.typed(), self.second.typed()

    def type_in(self, first: TypedSweep, second: TypedSweep) -> None:
        self.first.type_in(first)
        self.second.type_in(second)
        self._offer_second()

    def _add(self) -> None:
        self._is_second_asked_for = True
        self._offer_second()
        self.second.name.input.setFocus()

    def _second_picked(self) -> None:
        self._is_second_asked_for = False  # so that Nothing puts the row away
        self._offer_second()

    def _offer_second(self) -> None:
        taken = self.first.read()
        others = {name: offer for name, offer in self._offers.items() if taken and name not in taken}
        self.second.offer(others)
        is_shown = bool(others) and (self._is_second_asked_for or bool(self.second.read()))
        self.second.setVisible(is_shown)
        self.second_title.setVisible(is_shown)
        self.add_button.setVisible(bool(others) and not is_shown)
