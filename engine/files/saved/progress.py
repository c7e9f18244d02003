"""What a learner has done, kept in the settings. Whatever does not fit the format counts as not done."""

from typing import NamedTuple

from engine.files.saved.settings import Settings

FORMAT = 1
_KEY_PREFIX = "lesson."


class Progress(NamedTuple):
    place: int = 0  # the step to go on from
    right: tuple[int, ...] = ()  # the earlier steps that were answered right at the first try
    best: int | None = None  # the best score, once the lesson has been finished


def progress_of(settings: Settings, lesson: str) -> Progress:
    stored: dict[str, object] = settings.get(_KEY_PREFIX + lesson, {})
    place = stored.get("place")
    right = stored.get("right")
    best = stored.get("best")
    if stored.get("format") != FORMAT or not isinstance(place, int) or not isinstance(right, list):
        return Progress()
    return Progress(
        place=max(0, place),
        right=tuple(step for step in right if isinstance(step, int)),
        best=best if isinstance(best, int) else None,
    )


def stored_form(progress: Progress) -> dict[str, object]:
    return {"format": FORMAT, **progress._asdict()}


def all_progress(settings: Settings) -> dict[str, Progress]:
    """Returns the progress in every lesson that was begun, including lessons that the user wrote."""
    lessons = [key.removeprefix(_KEY_PREFIX) for key in settings.keys(_KEY_PREFIX)]
    by_lesson = {lesson: progress_of(settings, lesson) for lesson in lessons}
    return {lesson: progress for lesson, progress in by_lesson.items() if progress != Progress()}
