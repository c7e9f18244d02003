"""Finding the values of a phrase that may be orders' ids, so that they can be hidden or given a name.

A value's type decides, never the name of its blank. Only what is known to be harmless is passed over, so an id that
somebody forgot to mark as one is still found.
"""

from collections.abc import Callable
from fractions import Fraction
from functools import cache

from engine.model.phrases import Phrase, PublicText, Text
from engine.words import LANGUAGES
from engine.words.catalogue import BLANKS, entries

Rename = Callable[[object], object]

_HARMLESS = (PublicText, Text, int, float, Fraction, type(None))


def rename_ids(words: Phrase, rename: Rename) -> Phrase:
    """Returns the phrase with each value that may be an id replaced by `rename(value)`, in nested phrases too."""
    terms = _term_blanks(words.key)
    values = {blank: value if blank in terms else _renamed(value, rename) for blank, value in words.values.items()}
    return Phrase(words.key, values, words.rule)


def _renamed(value: object, rename: Rename) -> object:
    if isinstance(value, _HARMLESS):
        return value
    if isinstance(value, Phrase):
        return rename_ids(value, rename)
    if isinstance(value, list):
        return [_renamed(item, rename) for item in value]
    if isinstance(value, tuple):
        return tuple(_renamed(item, rename) for item in value)
    return rename(value)


@cache
def _term_blanks(key: str) -> frozenset[str]:
    """Returns the blanks that are looked up in the catalogue, such as `{side:@term.side}`. They never hold an id."""
    section, _, _ = key.partition(".")
    blanks = set()
    for language in LANGUAGES:
        template = entries(section).get(f"{key}.{language}", "")
        blanks |= {blank for blank, form in BLANKS.findall(template) if form.startswith("@")}
    return frozenset(blanks)
