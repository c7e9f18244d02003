"""Making a story of one's own: keeping runs as they were played, and changing the list of stops."""

from dataclasses import replace

from engine.analysis import explaining
from engine.analysis.explaining import Selection
from engine.auction.tiers import TIERS
from engine.files.saved.runs import SavedRun, pack_saved_run
from engine.files.stories.story import Stop, Story, StoryRun
from engine.files.tables.table import Progress, no_progress
from engine.simulation.run import Run
from engine.teaching.stories.narrator import Narrator

_SELECTIONS = (
    Selection("gap"),
    Selection("official"),
    *(Selection("field", field) for field in explaining.FIELDS),
    *(Selection("tier", tier) for tier in TIERS),
)
_ORDER = "order "


def keep_run(run: Run, *, free_play: bool = False, progress: Progress = no_progress) -> StoryRun:
    """Records the whole day, so that it looks the same after the simulated traders change. Raises SaveError.

    From another thread, pass a copy of the run.
    """
    recording = run.make_recording(progress)
    saved = SavedRun(run.scenario, run.commands, recording, symbol=run.symbols[0], free_play=free_play)
    return StoryRun(saved, pack_saved_run(saved))


def editable_copy(script: Story, progress: Progress = no_progress) -> Story:
    """Returns a script as a user's story: its figures are written out, and its runs recorded."""
    stops = Narrator(script).all_told(progress)
    kept = {run: keep_run(run.saved.open(rewindable=False)) for run in script.runs}
    return Story(script.title, tuple(replace(stop, run=kept[stop.run]) for stop in stops))


def why_text(selection: Selection | None) -> str:
    """Returns what a stop keeps of the Why panel's question. For any other question, it explains the close."""
    if selection is None or (selection.kind != "order" and selection not in _SELECTIONS):
        return ""
    return selection.kind if selection.value is None else f"{selection.kind} {selection.value}"


def why_selection(text: str) -> Selection | None:
    if text.startswith(_ORDER):
        return Selection("order", text.removeprefix(_ORDER))
    return next((selection for selection in _SELECTIONS if why_text(selection) == text), None)


class StoryDraft:
    """The story being edited. Every change can be undone, and typing in one field counts as one change."""

    def __init__(self, story: Story, *, is_saved: bool) -> None:
        self.story = story
        self._saved = story if is_saved else None
        self._before: list[Story] = []
        self._typing_in: object = None

    @property
    def is_unsaved(self) -> bool:
        return self.story != self._saved

    @property
    def can_undo(self) -> bool:
        return bool(self._before)

    def mark_saved(self) -> None:
        self._saved = self.story

    def change(self, story: Story, typing_in: object = None) -> None:
        if story == self.story:
            return
        if typing_in is None or typing_in != self._typing_in:
            self._before.append(self.story)
        self._typing_in = typing_in
        self.story = story

    def undo(self) -> None:
        self._typing_in = None
        if self._before:
            self.story = self._before.pop()

    def insert(self, place: int, stop: Stop) -> None:
        for run in self.story.runs:
            if run.packed == stop.run.packed:
                stop = replace(stop, run=run)
        stops = list(self.story.stops)
        stops.insert(place, stop)
        self._set_stops(stops)

    def put(self, place: int, stop: Stop, typing_in: str | None = None) -> None:
        stops = list(self.story.stops)
        stops[place] = stop
        self._set_stops(stops, (place, typing_in) if typing_in else None)

    def move(self, place: int, to_place: int) -> None:
        stops = list(self.story.stops)
        stops.insert(to_place, stops.pop(place))
        self._set_stops(stops)

    def remove(self, place: int) -> None:
        stops = list(self.story.stops)
        del stops[place]
        self._set_stops(stops)

    def _set_stops(self, stops: list[Stop], typing_in: object = None) -> None:
        self.change(replace(self.story, stops=tuple(stops)), typing_in)
