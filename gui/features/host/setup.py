"""Choosing where a class listens and what it plays."""

import secrets
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from PySide6.QtWidgets import QCheckBox, QWidget

from engine.classroom.hosting import ListenError
from engine.classroom.replay import Address, PastClass, past_classes
from engine.classroom.roles import can_deal
from engine.classroom.web.addresses import interfaces, is_loopback
from engine.files.loading import Loaded, load
from engine.words import say, tell
from gui.features.host.dialogs import FormDialog
from gui.shell.window import Window
from gui.theme import px, theme
from gui.widgets.basics import Label, Picker, column, describe

_SEEDS = 10**9
_WIDTH = 560


class Play(NamedTuple):
    loaded: Loaded
    way: str  # roles, task or free


def _heading(key: str) -> Label:
    return Label(say(key), 13, bold=True)


def _picker(key: str, labels: dict[object, str]) -> Picker:
    made = Picker(say(key), labels)
    made.setSizeAdjustPolicy(Picker.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
    return made


def _note(lines: int) -> Label:
    made = Label("", 12, theme().muted, wrap=True)
    made.setMinimumHeight(lines * made.fontMetrics().lineSpacing() + px(2))
    return made


class _WhatToPlay(QWidget):
    def __init__(self, window: Window, pasts: list[PastClass]) -> None:
        super().__init__()
        bundled = load("class")
        open = replace(window.session.loaded, scenario=window.session.run.scenario)
        plays = [Play(bundled, "roles")]
        # A live round's seed is a secret, and a lesson's book is no market.
        if not open.lesson and window.session.may("see_seed"):
            plays += [Play(open, "task")] if open.scenario.task else []
            is_other = open.scenario != bundled.scenario
            plays += [Play(open, "roles")] if is_other and can_deal(open.scenario) else []
            plays += [Play(open, "free")] if is_other and not open.scenario.task else []
        self.options: list[Play | PastClass] = [*plays, *pasts]
        labels = [self._label(each, bundled) for each in self.options]
        self.picker = _picker("hosting.setup.scenario", dict(enumerate(labels)))
        self.note = _note(2)
        self.fresh = QCheckBox(say("hosting.setup.fresh"))
        self.fresh.setChecked(True)
        describe(self.fresh, self.fresh.text(), say("hosting.setup.fresh_tip"))
        column(_heading("hosting.setup.scenario"), self.picker, self.note, self.fresh, spacing=4, into=self)
        self.picker.picked.connect(self.refresh)
        self.refresh()

    @staticmethod
    def _label(option: Play | PastClass, bundled: Loaded) -> str:
        if isinstance(option, PastClass):
            day = option.folder.name[:10]
            return say("hosting.setup.past", title=option.title, day=day, count=option.seats, round=option.round)
        scenario = option.loaded.scenario
        label = say(f"hosting.setup.play.{option.way}", title=tell(scenario.title) or scenario.name)
        return label if option.loaded is bundled else say("hosting.setup.open", play=label)

    @property
    def chosen(self) -> Play | PastClass:
        return self.options[self.picker.currentIndex()]

    def seeded(self, play: Play) -> Loaded:
        scenario = play.loaded.scenario
        seed = secrets.randbelow(_SEEDS) if self.fresh.isChecked() else scenario.seed
        return replace(play.loaded, scenario=replace(scenario, seed=seed))

    def refresh(self) -> None:
        chosen = self.chosen
        self.note.setText(say(f"hosting.setup.note.{chosen.way if isinstance(chosen, Play) else 'past'}"))
        self.fresh.setEnabled(isinstance(chosen, Play))


class HostDialog(FormDialog):
    def __init__(
        self,
        window: Window,
        start: Callable[[Address, Loaded, bool], None],
        resume: Callable[[Address, PastClass], None],
        past: PastClass | None,
        complaint: str,
    ) -> None:
        super().__init__(window, say("hosting.setup.title"), say("hosting.setup.go"))
        self._start = start
        self._resume = resume
        self.address = _picker(
            "hosting.setup.address",
            {
                address: f"{address} · {say('hosting.setup.only_here') if is_loopback(address) else name}"
                for address, name in interfaces()
            },
        )
        self.reach = _note(2)
        self.play = _WhatToPlay(window, past_classes())
        if past in self.play.options:
            self.play.picker.choose(self.play.options.index(past))
            self.play.refresh()
        self.complaint.setText(complaint)
        intro = Label(say("hosting.setup.intro"), wrap=True)
        where = column(_heading("hosting.setup.address"), self.address, self.reach, spacing=4)
        self.lay_out(intro, where, self.play, width=_WIDTH)
        self.address.picked.connect(self._show_reach)
        self.play.picker.picked.connect(self._prefer_old_address)
        self._prefer_old_address()

    def _prefer_old_address(self) -> None:
        if isinstance(chosen := self.play.chosen, PastClass):
            self.address.choose(chosen.address.bind)
        self._show_reach()

    def _show_reach(self) -> None:
        alone = is_loopback(str(self.address.value))
        words = say("hosting.setup.reach_alone" if alone else "hosting.setup.reach_room")
        self.reach.show_text(words, theme().near if alone else theme().muted)

    def carry_out(self) -> None:
        chosen = self.play.chosen
        address = Address(str(self.address.value))
        if isinstance(chosen, Play):
            self._start(address, self.play.seeded(chosen), chosen.way == "roles")
            return
        try:
            self._resume(replace(chosen.address, bind=address.bind), chosen)
        except ListenError:  # its port has been taken since
            self._resume(replace(chosen.address, bind=address.bind, port=None), chosen)


class RoundDialog(FormDialog):
    def __init__(self, window: Window, begin: Callable[[Loaded, bool], None]) -> None:
        super().__init__(window, say("hosting.setup.round_title"), say("hosting.setup.round_go"))
        self._begin = begin
        self.play = _WhatToPlay(window, [])
        self.lay_out(Label(say("hosting.setup.round_intro"), wrap=True), self.play, width=_WIDTH)

    def carry_out(self) -> None:
        chosen = self.play.chosen
        assert isinstance(chosen, Play)
        self._begin(self.play.seeded(chosen), chosen.way == "roles")
