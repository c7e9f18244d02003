"""Things to be said, as data. `engine.words` puts them into the user's language."""

from collections.abc import Mapping
from dataclasses import dataclass, field


@dataclass(frozen=True, slots=True)
class Phrase:
    """A catalogue key, the values for its blanks, and the clause that decided it (`sources`), if one did."""

    key: str
    values: Mapping[str, object] = field(default_factory=dict)
    rule: str | None = None


@dataclass(frozen=True, slots=True)
class Text:
    """Words that a scenario or a lesson brings with it. With no French, the English serves."""

    en: str = ""
    fr: str = ""


def phrase(key: str, /, **values: object) -> Phrase:
    return Phrase(key, values)
