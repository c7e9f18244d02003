"""The scenario, its rulebook and its seed, beside the menus."""

from typing import Any

from PySide6.QtCore import QRegularExpression
from PySide6.QtGui import QRegularExpressionValidator
from PySide6.QtWidgets import QLineEdit, QWidget

from engine.files.loading import FileError, Options, bundled, load
from engine.model.rulebooks import RULEBOOKS
from engine.tasks.session import Session
from engine.words import say, tell
from gui.controller import Controller
from gui.theme import font, px, theme
from gui.widgets.basics import Label, Picker, button, describe, row, tip
from gui.widgets.notices import Notices


class ScenarioBar(QWidget):
    def __init__(self, controller: Controller, session: Session, notices: Notices) -> None:
        super().__init__()
        self._controller = controller
        self._session = session
        self._notices = notices
        self._shown: object = None
        self._titles: dict[object, str] = {each.name: tell(each.title) for each in bundled() if not each.lesson}
        self.scenario = Picker(say("window.scenario"))
        self.scenario.setFixedWidth(px(215))
        self.rules = Picker(
            say("window.rulebook"),
            {name: say("window.rules", rules=name) for name in RULEBOOKS},
            say("window.rulebook_tip"),
        )
        readings: dict[object, str] = {name: say(f"term.allocation.{name}") for name in ("ranked", "literal")}
        self.allocation = Picker(say("window.allocation"), readings, say("window.allocation_tip"))
        self.seed = QLineEdit()
        self.seed.setFixedWidth(px(92))
        self.seed.setStyleSheet("padding: 1px 4px")
        self.seed.setValidator(QRegularExpressionValidator(QRegularExpression(r"[0-9]{1,18}"), self))
        describe(self.seed, say("window.seed"), say("window.seed_tip"))
        self.restart = button(say("window.restart"), self._restart, say("window.restart_tip"), quiet=True)
        for each in (self.scenario, self.rules, self.allocation, self.seed):
            each.setFont(font(12))
        muted = theme().muted
        row(
            Label(say("window.scenario"), 12, muted), self.scenario, self.rules, self.allocation,
            Label(say("window.seed"), 12, muted), self.seed, self.restart, spacing=6, into=self,
        ).setContentsMargins(0, 2, 0, 0)  # fmt: skip
        self.scenario.picked.connect(self._open)
        self.rules.picked.connect(self._restart)
        self.allocation.picked.connect(self._restart)
        self.seed.returnPressed.connect(self._restart)
        self.refresh()

    def refresh(self) -> None:
        controller = self._controller
        scenario = self._session.run.scenario
        if self._shown == (id(scenario), controller.mode):
            return
        self._shown = id(scenario), controller.mode
        title = tell(scenario.title) or scenario.name
        own = self._titles.get(scenario.name) != title
        self.scenario.offer({None: title, **self._titles} if own else self._titles)
        self.scenario.choose(None if own else scenario.name)
        self.scenario.setToolTip(tip(tell(scenario.description) or title))
        self.rules.choose(scenario.rules)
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
        try:
            self._controller.restart(Options(**chosen))
        except FileError as error:
            self._notices.show(str(error), error=True)
            self._shown = None
            self.refresh()
