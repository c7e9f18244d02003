"""How long a stop lasts when a story plays by itself."""

from engine.files.stories.story import Stop
from engine.words import tell

_LETTERS_PER_SECOND = 15  # as slow as subtitles
_LOOKING_SECONDS = 1.5  # to find what has changed on the stage
_LEAST_SECONDS = 5.0
_LONGEST_STRETCH_SECONDS = 12.0


def reading_seconds(told: Stop) -> float:
    """Returns the time that an audience needs for the stop's words, in the language in force."""
    letters = len(tell(told.caption))
    for card in told.cards:
        letters += len(tell(card.figure)) + len(tell(card.label))
    return max(_LEAST_SECONDS, _LOOKING_SECONDS + letters / _LETTERS_PER_SECOND)


def stretch_seconds(told: Stop) -> float:
    """Returns the time in which the clock should cover the stop's stretch."""
    return min(reading_seconds(told), _LONGEST_STRETCH_SECONDS)
