"""What one feature may ask of another, or of the first screen."""

from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any, Protocol

from engine.files.saved.seating import Seating
from engine.model.commands import OrderType, Side
from engine.model.prices import Price
from gui.panels.base import Panel
from gui.panels.underlay import Underlay
from gui.shell.arrangement import Docks
from gui.shell.dock import Dock

if TYPE_CHECKING:
    from engine.teaching.attempt import Attempt


class OrderEntry(Protocol):
    """The ticket."""

    def prepare(
        self,
        *,
        side: Side | None = None,
        type: OrderType | None = None,
        qty: int | None = None,
        price: Price | None = None,
    ) -> None:
        """Starts a new order with these values. The other fields stay as they are."""

    def start_afresh(self) -> None:
        """Nothing that was typed stays, not even the broker."""

    def take_focus(self) -> None: ...

    def send(self) -> None: ...


class Storage(Protocol):
    """Saved and unsaved work. `editor` is the name under which a draft's editor stands in `Services.editors`."""

    def save_as(self) -> None: ...

    def keep_draft(self, editor: str, title: str, data: Any) -> bool:
        """`data` is JSON. False if it is not on disk, of which the user has been told."""

    def drop_draft(self, editor: str) -> None: ...


class Lessons(Protocol):
    """The lesson on the stage, for a class that follows it."""

    @property
    def attempt(self) -> "Attempt | None": ...

    @property
    def in_view(self) -> bool:
        """Whether the lessons' panel is, with a step or with the list."""

    def show_list(self) -> None: ...

    def watch(self, moved: Callable[[], None]) -> None:
        """`moved` is called at another step, a verdict, or the list."""

    def seat_audience(self, dock: Dock[Panel] | None) -> None:
        """That panel joins the stage at each question to predict, and is never covered."""

    def score_audience(self, right: int, given: int) -> None:
        """Its answers so far in this lesson, which stand in for a learner's score."""


class SharedDocks:
    """The docks that one feature registers and others may show."""

    def __init__(self, docks: Docks) -> None:
        self._docks = docks

    @property
    def basket(self) -> Dock[Panel]:
        return self._docks["basket"]

    @property
    def directing(self) -> Dock[Panel]:
        return self._docks["directing"]

    @property
    def stepper(self) -> Dock[Panel]:
        return self._docks["stepper"]

    @property
    def why(self) -> Dock[Panel]:
        return self._docks["why"]


@dataclass(slots=True)
class Services:
    """A feature that provides one of these fills its place as it is installed."""

    shared_docks: SharedDocks
    lessons: Lessons | None = None
    storage: Storage | None = None
    editors: dict[str, Callable[[Any], None]] = field(default_factory=dict)  # each takes back a recovered draft
    open_file: Callable[[Path], None] | None = None  # previews it, as a drop does
    rule_reference: Callable[[str], None] | None = None  # opens at that rule's number
    start_tour: Callable[[], None] | None = None
    what_if: Callable[[], None] | None = None  # compares the run with and without the user's moves
    seating: Callable[[], Seating | None] | None = None  # who sits in the window's run, if it is a hosted class's
    underlay: Underlay | None = None  # drawn behind the chart's lines

    def show_rule(self, rule: str) -> None:
        if self.rule_reference:
            self.rule_reference(rule)
