"""Choosing what to print."""

from typing import NamedTuple

from PySide6.QtWidgets import QCheckBox, QWidget

from engine.files.loading import Loaded, bundled, load
from engine.words import say, tell
from gui.theme import px, theme
from gui.widgets.basics import Label, Picker, button, column, row
from gui.widgets.screen import Dialog


class Wanted(NamedTuple):
    lessons: list[Loaded]
    key: bool
    timeline: bool
    file_name: str


class PrintDialog(Dialog):
    def __init__(self, parent: QWidget, loaded: Loaded) -> None:
        super().__init__(parent)
        self._loaded = loaded
        self._lessons = {each.name: each for each in bundled() if each.lesson}
        labels: dict[object, str] = {}
        if loaded.lesson:
            labels["open"] = say("worksheet.open_lesson", title=tell(loaded.scenario.title) or loaded.scenario.name)
        labels["all"] = say("worksheet.all_lessons", count=len(self._lessons))
        labels |= {name: f"{n}. {tell(each.title)}" for n, (name, each) in enumerate(self._lessons.items(), 1)}
        labels["timeline"] = say("worksheet.timeline_only")
        self.what = Picker(say("worksheet.what"), labels)
        self.key = QCheckBox(say("worksheet.with_key"))
        self.timeline = QCheckBox(say("worksheet.with_timeline"))
        self.save = button(say("worksheet.save"), self.accept, tone="near", solid=True)
        self.save.setDefault(True)
        self.what.picked.connect(self._picked)
        self.setWindowTitle(say("worksheet.menu").rstrip("…"))
        hint = Label(say("worksheet.hint"), 12, theme().muted, wrap=True)
        buttons = row(None, button(say("compare.cancel"), self.reject), self.save)
        column(self.what, self.key, self.timeline, hint, buttons, spacing=10, into=self).setContentsMargins(
            *[px(16)] * 4
        )

    def _picked(self, what: object) -> None:
        for box in (self.key, self.timeline):
            box.setEnabled(what != "timeline")

    def wanted(self) -> Wanted:
        what = str(self.what.value)
        if what == "timeline":
            return Wanted([], False, True, say("worksheet.file.timeline") + ".pdf")
        names = self._lessons if what == "all" else [what]
        lessons = [self._loaded] if what == "open" else [load(self._lessons[name].path) for name in names]
        stem = say("worksheet.file.all") if what == "all" else lessons[0].scenario.name
        ending = f"-{say('worksheet.file.key')}" if self.key.isChecked() else ""
        return Wanted(lessons, self.key.isChecked(), self.timeline.isChecked(), f"{stem}{ending}.pdf")
