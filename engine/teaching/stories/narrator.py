"""A stop's words, with the engine's figures in their blanks."""

import re
from dataclasses import dataclass, replace

from engine.files.scenarios.lesson_figures import BLANK, Goal, LessonFigure, Value, read_figure
from engine.files.stories.story import FigureCard, Stop, Story, StoryRun
from engine.files.tables.table import Progress, no_progress
from engine.model.commands import NewOrder
from engine.model.phrases import Text
from engine.model.times import Time
from engine.simulation.run import Run
from engine.teaching.marking import satisfies
from engine.teaching.measures import measure
from engine.teaching.scene import LessonScene
from engine.teaching.wording import shown
from engine.words import LANGUAGES, formats, tell


@dataclass(frozen=True)
class _PlayedScene(LessonScene):
    """A scene in a day that has been played already. Another scene moves the same run, so it is measured at once."""

    played: Run

    def run(self, *, rewindable: bool = False) -> Run:
        self.played.seek(self.time)
        return self.played


class Narrator:
    """Plays runs of its own, so that asking for a figure never moves what is on show."""

    def __init__(self, story: Story) -> None:
        self.story = story
        self._played: dict[StoryRun, Run] = {}
        self._values: dict[tuple[StoryRun, Time, LessonFigure], Value] = {}

    def told(self, stop: Stop) -> Stop:
        """Returns the stop with plain text for words, in both languages."""
        if not self.story.is_script:
            return stop
        return replace(
            stop,
            title=self._filled(stop, stop.title),
            caption=self._filled(stop, stop.caption),
            cards=tuple(self._told_card(stop, card) for card in stop.cards),
            claims=(),
        )

    def all_told(self, progress: Progress = no_progress) -> list[Stop]:
        stops = []
        for place, stop in enumerate(self.story.stops):
            progress(place / len(self.story.stops))
            stops.append(self.told(stop))
        return stops

    def holds(self, stop: Stop, claim: Goal) -> bool:
        target = self.value(stop, claim.target) if isinstance(claim.target, LessonFigure) else claim.target
        return satisfies(self.value(stop, claim.figure), claim.comparison, target)

    def value(self, stop: Stop, figure: LessonFigure) -> Value:
        """Returns the figure as it is when the stop ends, unless it names its own time."""
        time = stop.until if figure.at is None else figure.at
        figure = replace(figure, at=None)
        asked = stop.run, time, figure
        if asked not in self._values:
            self._values[asked] = measure(self._scene(stop.run, time), figure)
        return self._values[asked]

    def _scene(self, run: StoryRun, time: Time) -> LessonScene:
        saved = run.saved
        if run not in self._played:
            self._played[run] = Run(saved.scenario, saved.commands)
        sent = tuple(action for action in saved.commands if isinstance(action, NewOrder))
        return _PlayedScene(saved.scenario, sent, time, self._played[run])

    def _told_card(self, stop: Stop, card: FigureCard) -> FigureCard:
        told = replace(card, figure=self._filled(stop, card.figure), label=self._filled(stop, card.label))
        if card.bar is None:
            return told
        length = self.value(stop, read_figure(card.figure.en.strip("{}"), stop.run.orders))
        return replace(told, bar=length if isinstance(length, int) else 0)

    def _filled(self, stop: Stop, text: Text) -> Text:
        def fill(blank: re.Match[str]) -> str:
            figure = read_figure(blank[1], stop.run.orders)
            value = self.value(stop, figure)
            if figure.unit == "price" and isinstance(value, int):
                return formats.dollars(value)  # an audience does not know a bare number for a price
            return shown(value, figure.unit)

        filled = []
        for language in LANGUAGES:
            with formats.speaking(language):
                filled.append(BLANK.sub(fill, tell(text)))
        return Text(*filled)
