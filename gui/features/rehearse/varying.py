"""The inputs of a sweep: what to vary, and its values."""

from collections.abc import Mapping, Sequence

from PySide6.QtWidgets import QComboBox, QLineEdit, QWidget

from engine.simulation.scenario import Scenario
from engine.strategies.constants import SIZE
from engine.strategies.strategy import Strategy
from engine.strategies.suggestions import suggested_values
from engine.words import say
from gui.theme import px
from gui.widgets.basics import Picker, row
from gui.widgets.fields import Field

NOTHING = ""
_WIDEST_NAME = 150
_WIDEST_WITH_VALUES = 440


class VaryFields(QWidget):
    """It offers the constants of the chosen strategies, which it finds without running them."""

    def __init__(self) -> None:
        super().__init__()
        self._suggestions: dict[str, str] = {}  # by the names on offer
        self._typed: dict[str, str] = {}  # by name, so that going back to a name brings its values back
        self._varied = NOTHING
        self._name = Picker(say("rehearsal.vary.name"))
        self._name.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self._name.picked.connect(self._picked)
        self._values = QLineEdit()
        self._values.textEdited.connect(self._edited)
        self.name = Field(say("rehearsal.vary.name"), say("rehearsal.vary.name_tip"), self._name)
        self.values = Field(say("rehearsal.vary.values"), say("rehearsal.vary.values_tip"), self._values)
        self.name.setMinimumWidth(px(84))
        self.name.setMaximumWidth(px(_WIDEST_NAME))
        self.values.setMinimumWidth(px(56))
        row((self.name, 2), (self.values, 3), spacing=6, into=self)

    def offer(self, strategies: Sequence[Strategy], scenario: Scenario) -> None:
        """Lists what can be varied. The choice stays, if it is still among them."""
        suggestions = suggested_values(strategies, scenario)
        if suggestions == self._suggestions and self._name.count():
            return
        self._suggestions = suggestions
        labels: dict[object, str] = {NOTHING: say("rehearsal.vary.nothing")}
        labels |= {name: say("rehearsal.vary.size") if name == SIZE else name for name in suggestions}
        self._name.offer(labels)
        self._name.view().setMinimumWidth(self._name.view().sizeHintForColumn(0) + px(24))
        self._show(self._varied)

    def read(self) -> dict[str, str]:
        name = str(self._name.value or NOTHING)
        return {name: self._values.text()} if name else {}

    def typed(self) -> tuple[str, Mapping[str, str]]:
        return self._varied, self._typed

    def type_in(self, varied: str, typed: Mapping[str, str]) -> None:
        self._varied = varied
        self._typed = dict(typed)
        self._show(varied)

    def _picked(self, name: str) -> None:
        self._varied = name
        self._show(name)
        if name:
            self._values.setFocus()
            self._values.selectAll()

    def _edited(self, text: str) -> None:
        self._typed[self._varied] = text

    def _show(self, name: str) -> None:
        is_offered = name in self._suggestions
        self._name.choose(name if is_offered else NOTHING)
        self.values.setVisible(is_offered)
        self.setMaximumWidth(px(_WIDEST_WITH_VALUES if is_offered else _WIDEST_NAME))
        if is_offered:
            self._values.setText(self._typed.get(name, self._suggestions[name]))
            self._values.setCursorPosition(0)
