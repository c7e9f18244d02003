"""The stage: some panels shown in place of the layout, as at a lesson's step or a class's scene.

One holder has it at a time. That holder alone arranges the panels, points at one, covers some, and gets a clicker's
keys. Nothing of it is stored.
"""

from collections.abc import Callable, Collection
from typing import NamedTuple

from PySide6.QtCore import QObject, QSize, Signal
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QWidget

from engine.words import say
from gui.panels.base import Panel
from gui.shell.arrangement import Arrangement, Docks
from gui.shell.arranger import Arranger
from gui.shell.dock import Dock
from gui.theme import theme

FORWARD_KEY = "PgDown"
BACK_KEY = "PgUp"


class Clicker(NamedTuple):
    """What a presenter's two keys do."""

    forward: Callable[[], object]
    back: Callable[[], object] | None = None


class Covering(NamedTuple):
    """Every panel but the spared ones is hidden behind a sentence."""

    text_key: str  # in the catalogue, so that it follows the language
    spared: Collection[Dock[Panel]]


class StageHolder:
    """A feature's handle on the stage. While another holder has the stage, every method but `take` does nothing."""

    def __init__(
        self,
        stage: "Stage",
        *,
        on_lost: Callable[[], object] | None = None,
        on_layout: Callable[[str], object] | None = None,
        clicker: Clicker | None = None,
    ) -> None:
        """`on_lost` is called when another holder has taken the stage.

        `on_layout` is called, with the name of the layout before, when a layout has been chosen and is on show. It may
        arrange the panels again, or leave. A holder with no `on_layout` loses the stage to the layout.
        """
        self._stage = stage
        self.on_lost = on_lost
        self.on_layout = on_layout
        self.clicker = clicker

    @property
    def has_stage(self) -> bool:
        return self._stage.holder is self

    def take(self) -> None:
        """Takes the stage. The panels stay put until `arrange` or `leave`, so that the layout never flashes up."""
        self._stage._hand_to(self)

    def leave(self) -> None:
        """Gives up the stage, and the layout comes back."""
        if self.has_stage:
            self._stage._vacate()

    def arrange(self, arrangement: Arrangement, room_needed: QSize | None = None, *, afresh: bool = False) -> None:
        """Shows only those panels. `room_needed` is their size in the usual type, if more than the Present layout's.

        The arrangement that is already on show stays as the user has left it, unless it is asked for `afresh`.
        """
        if self.has_stage:
            self._stage._arrange(arrangement, room_needed, afresh=afresh)

    def point_at(self, dock: Dock[Panel] | None) -> None:
        """Brings one panel forward and outlines it. None takes the outline away."""
        if self.has_stage:
            self._stage._point_at(dock)

    def cover(self, covering: Covering | None) -> None:
        if self.has_stage:
            self._stage._cover(covering)


class Stage(QObject):
    """The stage's state. Any feature may read it, but only a `StageHolder` changes it."""

    rearranging = Signal()  # the panels are about to move, and `room_needed` is already the new arrangement's
    rearranged = Signal()

    def __init__(self, window: QWidget, docks: Docks, arranger: Arranger) -> None:
        super().__init__(window)
        self._docks = docks
        self._arranger = arranger
        self._holder: StageHolder | None = None
        self._room_needed: QSize | None = None
        self._pointed_at: Dock[Panel] | None = None
        self._covering: Covering | None = None
        self._forward_key = QShortcut(QKeySequence(FORWARD_KEY), window, self._click_forward, autoRepeat=False)
        self._back_key = QShortcut(QKeySequence(BACK_KEY), window, self._click_back, autoRepeat=False)
        self._listen_for_clicker()

    @property
    def holder(self) -> StageHolder | None:
        return self._holder

    @property
    def is_set(self) -> bool:
        """Whether a holder's arrangement stands in for the layout."""
        return self._arranger.staged is not None

    @property
    def room_needed(self) -> QSize | None:
        return self._room_needed

    @property
    def pointed_at(self) -> Dock[Panel] | None:
        return self._pointed_at

    def dock_named(self, name: str) -> Dock[Panel]:
        """Returns a dock that data names, such as a lesson's `point` or a story's panels. Code uses typed docks."""
        return self._docks[name]

    # For the window

    def follow_layout(self, layout_before: str) -> None:
        """Tells the holder that a newly chosen layout has replaced its arrangement, or takes the stage from it."""
        self._room_needed = None
        if self._holder is None:
            return
        if self._holder.on_layout:
            self._holder.on_layout(layout_before)
        else:
            self._hand_to(None)

    def redraw_covers(self) -> None:
        """Covers or uncovers each dock afresh, in the current language and theme."""
        covering = self._covering
        for dock in self._docks.values():
            if covering and dock not in covering.spared:
                dock.cover(say(covering.text_key))
            else:
                dock.uncover()

    def forget(self, dock: Dock[Panel]) -> None:
        """Stops pointing at a dock that is being removed."""
        if dock is self._pointed_at:
            self._pointed_at = None

    # Changing hands

    def _hand_to(self, holder: StageHolder | None) -> None:
        previous = self._holder
        if holder is previous:
            return
        self._begin_turn(holder)
        if previous and previous.on_lost:
            previous.on_lost()

    def _vacate(self) -> None:
        self._begin_turn(None)
        self._arrange(None, room_needed=None)

    def _begin_turn(self, holder: StageHolder | None) -> None:
        """Gives the stage to `holder`, and clears the last holder's outline, covers and keys."""
        self._holder = holder
        self._point_at(None)
        self._cover(None)
        self._listen_for_clicker()

    # What is on show

    def _arrange(self, arrangement: Arrangement | None, room_needed: QSize | None, *, afresh: bool = False) -> None:
        arranger = self._arranger
        if arrangement == arranger.staged and not afresh:
            return
        arranger.store_users_own()
        self._room_needed = room_needed
        self.rearranging.emit()
        arranger.place(arrangement)
        self.rearranged.emit()
        arranger.share_out()

    def _point_at(self, dock: Dock[Panel] | None) -> None:
        if self._pointed_at:
            self._pointed_at.outline(None)
        self._pointed_at = dock
        if dock:
            dock.bring_forward()
            dock.outline(theme().near)

    def _cover(self, covering: Covering | None) -> None:
        self._covering = covering
        self.redraw_covers()

    # A clicker's keys

    @property
    def _clicker(self) -> Clicker | None:
        return self._holder.clicker if self._holder else None

    def _listen_for_clicker(self) -> None:
        """Takes Page Down and Page Up only for a holder with a clicker. Otherwise tables and the ticket get them."""
        clicker = self._clicker
        self._forward_key.setEnabled(clicker is not None)
        self._back_key.setEnabled(clicker is not None and clicker.back is not None)

    def _click_forward(self) -> None:
        if self._clicker:
            self._clicker.forward()

    def _click_back(self) -> None:
        if self._clicker and self._clicker.back:
            self._clicker.back()
