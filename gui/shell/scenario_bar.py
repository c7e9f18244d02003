"""The scenario, its rulebook and its seed, beside the menus."""

from typing import Any

from PySide6.QtCore import QPoint, QRegularExpression, Qt
from PySide6.QtGui import QRegularExpressionValidator
from PySide6.QtWidgets import QFrame, QLineEdit, QWidget

from engine.files.loading import FileError, ScenarioOptions, bundled, load
from engine.model.rulebooks import RULEBOOKS
from engine.tasks.session import Session
from engine.words import say, tell
from gui.controller import Controller
from gui.theme import font, px, theme
from gui.widgets.basics import Label, Picker, button, describe, row, tip
from gui.widgets.notices import Notices

# Widths of the scenario's picker. The bar folds its settings or drops its title before the picker gets too narrow.
_NARROWEST = 60
_FOLD_SETTINGS_UNDER = 190
_DROP_TITLE_UNDER = 215
_WIDEST = 260


class ScenarioBar(QWidget):
    def __init__(self, controller: Controller, session: Session, notices: Notices) -> None:
        super().__init__()
        self._controller = controller
        self._session = session
        self._notices = notices
        self._shown: object = None  # the state that the controls last showed; None forces a refresh
        self._titles: dict[object, str] = {file.name: tell(file.title) for file in bundled() if not file.lesson}
        self._make_controls()
        self._lay_out()
        self.scenario.picked.connect(self._open)
        self.rules.picked.connect(self._restart)
        self.allocation.picked.connect(self._restart)
        self.seed.returnPressed.connect(self._restart)
        self.refresh()

    def _make_controls(self) -> None:
        self.scenario = Picker(say("window.scenario"))
        rulebooks: dict[object, str] = {name: say("window.rules", rules=name) for name in RULEBOOKS}
        self.rules = Picker(say("window.rulebook"), rulebooks, say("window.rulebook_tip"))
        readings: dict[object, str] = {name: say(f"term.allocation.{name}") for name in ("ranked", "literal")}
        self.allocation = Picker(say("window.allocation"), readings, say("window.allocation_tip"))
        self.seed = QLineEdit()
        self.seed.setFixedWidth(px(92))
        self.seed.setStyleSheet("padding: 1px 4px")
        self.seed.setValidator(QRegularExpressionValidator(QRegularExpression(r"[0-9]{1,18}"), self))
        describe(self.seed, say("window.seed"), say("window.seed_tip"))
        for control in (self.scenario, self.rules, self.allocation, self.seed):
            control.setFont(font(12))
        self.restart = button(say("window.restart"), self._restart, say("window.restart_tip"), quiet=True)
        self.unfold = button("", self._show_settings, say("window.settings_tip"), quiet=True)
        self.unfold.setAccessibleName(say("window.settings"))

    def _lay_out(self) -> None:
        self._title = Label(say("window.scenario"), 12, theme().muted)
        self._settings = QWidget()
        seed_title = Label(say("window.seed"), 12, theme().muted)
        row(self.rules, self.allocation, seed_title, self.seed, spacing=6, into=self._settings)
        self._popup = QFrame(self, Qt.WindowType.Popup)
        self._popup.setObjectName("popup")
        self._popup_row = row(into=self._popup)
        self._popup_row.setContentsMargins(px(8), px(8), px(8), px(8))
        self._row = row(self._title, self.scenario, self._settings, self.unfold, self.restart, spacing=6, into=self)
        self._row.setContentsMargins(0, 2, 0, 0)
        self.unfold.hide()

    def fit_into(self, room: int) -> bool:
        """Fits the bar into that width, and returns True if the bar must be resized.

        Short of room, the bar drops its title, and then folds its settings into a button.
        """
        gap = self._row.spacing()
        room -= self.restart.sizeHint().width() + 2 * gap
        settings_width = self._settings.sizeHint().width()
        folded = room - settings_width < px(_FOLD_SETTINGS_UNDER)
        room -= self.unfold.sizeHint().width() if folded else settings_width
        title_width = self._title.sizeHint().width() + gap
        titled = room - title_width >= px(_DROP_TITLE_UNDER)
        if titled:
            room -= title_width
        self._title.setVisible(titled)
        picker_width = min(px(_WIDEST), room)
        self.scenario.setFixedWidth(max(px(_NARROWEST), picker_width))
        self._fold_settings(folded)
        self._row.activate()
        return self.sizeHint().width() != self.width()

    def _fold_settings(self, folded: bool) -> None:
        was_folded = not self.unfold.isHidden()
        if folded == was_folded:
            return
        self.unfold.setVisible(folded)
        if folded:
            self._popup_row.addWidget(self._settings)
        else:
            self._row.insertWidget(self._row.indexOf(self.unfold), self._settings)
        self._settings.show()

    def _show_settings(self) -> None:
        self._popup.adjustSize()
        self._popup.move(self.mapToGlobal(QPoint(self.width() - self._popup.width(), self.height() + 2)))
        self._popup.show()
        self.rules.setFocus()

    def refresh(self) -> None:
        controller = self._controller
        scenario = self._session.run.scenario
        state = id(scenario), controller.mode
        if state == self._shown:
            return
        self._shown = state
        title = tell(scenario.title) or scenario.name
        is_bundled = self._titles.get(scenario.name) == title
        if is_bundled:
            self.scenario.offer(self._titles)
            self.scenario.choose(scenario.name)
        else:
            # The user's own scenario is listed first, under the value None, which `_open` ignores.
            self.scenario.offer({None: title, **self._titles})
            self.scenario.choose(None)
        self.scenario.setToolTip(tip(tell(scenario.description) or title))
        self.rules.choose(scenario.rules)
        self.unfold.setText(f"{self.rules.currentText()} ▾")
        self.allocation.choose(self._session.run.rules.allocation)
        self.seed.setText(str(scenario.seed) if controller.may("see_seed") else "")
        self.seed.setPlaceholderText("" if controller.may("see_seed") else say("window.seed_hidden"))
        self.setEnabled(controller.may("leave"))

    def _open(self, name: str | None) -> None:
        if name:
            self._controller.open(load(name), play=True)

    def _restart(self) -> None:
        scenario = self._session.run.scenario
        chosen: dict[str, Any] = {
            "rules": self.rules.value if self.rules.value != scenario.rules else None,
            "allocation": self.allocation.value,
            "seed": int(self.seed.text() or scenario.seed),
        }
        self.seed.clearFocus()
        self._popup.hide()
        try:
            self._controller.restart(ScenarioOptions(**chosen))
        except FileError as error:
            self._notices.show(str(error), error=True)
            self._shown = None
            self.refresh()
