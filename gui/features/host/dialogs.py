"""Short questions to the trainer. The class goes on while one is up."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QMargins, Qt
from PySide6.QtWidgets import QLineEdit, QMessageBox, QPushButton, QWidget

from engine.classroom.limits import LONGEST_NAME
from engine.classroom.replay import PastClass
from engine.words import say
from engine.words.errors import PhraseError
from gui.features.host.live import LiveClass
from gui.theme import px, theme
from gui.widgets.basics import Item, Label, button, column, describe, row
from gui.widgets.screen import Dialog


def all_round(margin: int) -> QMargins:
    """Returns the same margin for all four sides."""
    pixels = px(margin)
    return QMargins(pixels, pixels, pixels, pixels)


def _ask(parent: QWidget, question: str, yes: str, no: str, then: Callable[[], object], *, safe: bool) -> QPushButton:
    """Asks a yes-or-no question, and returns its No button. Enter means yes only if `safe`."""
    box = QMessageBox(parent)
    roles = QMessageBox.ButtonRole
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    box.setWindowTitle(say("hosting.bar.name"))
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(question)
    agree = box.addButton(yes, roles.AcceptRole if safe else roles.DestructiveRole)
    agree.clicked.connect(lambda: then())
    decline = box.addButton(no, roles.RejectRole)
    box.setEscapeButton(decline)
    box.setDefaultButton(agree if safe else decline)
    box.open()
    return decline


def confirm(parent: QWidget, what: str, then: Callable[[], object], **values: object) -> None:
    question = say(f"hosting.ask.{what}.question", **values)
    yes = say(f"hosting.ask.{what}.yes")
    _ask(parent, question, yes, say("hosting.cancel"), then, safe=False)


def offer_to_resume(
    parent: QWidget, past: PastClass, then: Callable[[], object], declined: Callable[[], object]
) -> None:
    offer = say("hosting.resume.offer", title=past.title, count=past.seats, at=past.time, address=past.address.bind)
    if past.is_damaged:
        offer = say("hosting.resume.damaged", offer=offer)
    decline = _ask(parent, offer, say("hosting.resume.button"), say("hosting.resume.not_now"), then, safe=True)
    decline.clicked.connect(lambda: declined())


class FormDialog(Dialog):
    """A dialog whose button calls `carry_out`. If that fails, the dialog stays open and shows the reason."""

    def __init__(self, parent: QWidget, title: str, go: str) -> None:
        super().__init__(parent)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setWindowTitle(title)
        self.complaint = Label("", 13, theme().error, wrap=True)
        self.go = button(go, self._try, tone="near", solid=True)
        self.go.setDefault(True)

    def lay_out(self, *items: Item, width: int) -> None:
        buttons = row(None, button(say("hosting.cancel"), self.reject), self.go)
        layout = column(*items, self.complaint, None, buttons, spacing=8, into=self)
        layout.setContentsMargins(all_round(16))
        self.setMinimumWidth(px(width))

    def carry_out(self) -> None:
        """Does what the dialog is for. Raises PhraseError if it cannot."""
        raise NotImplementedError

    def _try(self) -> None:
        try:
            self.carry_out()
        except PhraseError as error:
            self.complaint.setText(str(error))
        else:
            self.accept()


class Rename(FormDialog):
    def __init__(self, parent: QWidget, live: LiveClass, seat: str) -> None:
        super().__init__(parent, say("hosting.rename.title"), say("hosting.rename.go"))
        self._live = live
        self._seat = seat
        self.name = QLineEdit(live.classroom.room.seats[seat].name, maxLength=2 * LONGEST_NAME)
        self.name.selectAll()
        describe(self.name, say("hosting.rename.name"))
        self.lay_out(Label(say("hosting.rename.name")), self.name, width=360)

    def carry_out(self) -> None:
        self._live.classroom.rename(self._seat, self.name.text())
        self._live.look()


class SeatButtons(QWidget):
    """Rename and Remove for the seat that `chosen` gives, and the room's lock."""

    def __init__(self, live: LiveClass, chosen: Callable[[], str | None]) -> None:
        super().__init__()
        self._live = live
        self._chosen = chosen
        self.rename = button(say("hosting.rename.button"), self.ask_for_name, say("hosting.choose_first"))
        self.remove = button(say("hosting.remove"), self._ask_to_remove, say("hosting.choose_first"))
        self.lock = button(say("hosting.menu.lock"), self._lock, say("hosting.lock_tip"), tone="near", checkable=True)
        row(self.rename, self.remove, None, self.lock, spacing=6, into=self)

    def refresh(self) -> None:
        locked = self._live.classroom.room.locked
        has_a_seat = self._chosen() is not None
        self.rename.setEnabled(has_a_seat)
        self.remove.setEnabled(has_a_seat)
        self.lock.setChecked(locked)
        self.lock.setText(say("hosting.unlock" if locked else "hosting.menu.lock"))

    def ask_for_name(self) -> None:
        if seat := self._chosen():
            Rename(self.window(), self._live, seat).open()

    def _ask_to_remove(self) -> None:
        if seat := self._chosen():
            live = self._live
            remove = partial(live.do, partial(live.classroom.remove, seat))
            confirm(self.window(), "remove", remove, name=live.classroom.room.seats[seat].name)

    def _lock(self) -> None:
        classroom = self._live.classroom
        self._live.do(lambda: classroom.set_room(locked=not classroom.room.locked))
