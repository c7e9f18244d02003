"""The choice of a basket's size: as the file has it, or scaled to an inflow or a redemption."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QLineEdit, QWidget

from engine.files.faults import BadValue
from engine.files.orders.scaling import CashFlow
from engine.files.table_options import read_amount
from engine.files.tables.cells import trimmed
from engine.words import say
from gui.theme import px, theme
from gui.widgets.basics import Label, Picker, describe, restyle, row
from gui.widgets.fields import BadField

_KINDS = ("own", "inflow", "redemption")


class FlowFields(QWidget):
    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        title = say("importing.flow.title")
        self.kind = Picker(title, {kind: say(f"importing.flow.{kind}") for kind in _KINDS}, say("importing.flow.tip"))
        self.kind.picked.connect(self._kind_picked)
        self.amount = QLineEdit(maxLength=24, placeholderText=say("importing.flow.example"))
        self.amount.setFixedWidth(px(110))
        describe(self.amount, say("importing.flow.amount"), say("importing.flow.tip"))
        self.amount.textEdited.connect(self._amount_typed)
        row(Label(title, hue=theme().muted), self.kind, self.amount, into=self)

    def flow(self) -> CashFlow | None:
        """Returns None for the file's own sizes. Raises BadField."""
        text = trimmed(self.amount.text())
        restyle(self.amount, "faulty", False)
        if self.kind.value == "own":
            return None
        try:
            return CashFlow(read_amount(text), is_redemption=self.kind.value == "redemption")
        except BadValue as error:
            if not text:
                raise BadField(say("importing.flow.ask")) from None
            restyle(self.amount, "faulty", True)
            raise BadField(say("file.fault", place=self.amount.accessibleName(), cause=error.cause)) from None

    def _kind_picked(self, kind: str) -> None:
        if kind == "own":
            self.amount.clear()
        else:
            self.amount.setFocus()
        self.changed.emit()

    def _amount_typed(self, text: str) -> None:
        if not text:
            self.kind.choose("own")
        elif self.kind.value == "own":
            self.kind.choose("inflow")
        self.changed.emit()
