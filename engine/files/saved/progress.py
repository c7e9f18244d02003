"""What a learner has done, kept in the settings. Whatever does not fit the format counts as not done."""

from typing import NamedTuple

from engine.files.saved.settings import Settings

FORMAT = 1


class Progress(NamedTuple):
    place: int = 0  # the step to go on from
    right: tuple[int, ...] = ()  # the steps before it that were right at the first try
    best: int | None = None  # the best score, once it has been finished


def progress_of(settings: Settings, lesson: str) -> Progress:
    stored: dict[str, object] = settings.get(f"lesson.{lesson}", {})
    place = stored.get("place")
    right = stored.get("right")
    best = stored.get("best")
    if stored.get("format") != FORMAT or not isinstance(place, int) or not isinstance(right, list):
        return Progress()
    return Progress(
        max(0, place), tuple(each for each in right if isinstance(each, int)), best if isinstance(best, int) else None
    )


def stored_form(progress: Progress) -> dict[str, object]:
    return {"format": FORMAT, **progress._asdict()}


def all_progress(settings: Settings) -> dict[str, Progress]:
    """Of every lesson that was begun, the user's own included."""
    names = (key.removeprefix("lesson.") for key in settings.keys("lesson."))
    return {name: progress for name in names if (progress := progress_of(settings, name)) != Progress()}
