"""The translation catalogue.

The key `ticket.send` is the entry `send` of `resources/translations/ticket.toml`, which gives `send.en` and `send.fr`.
A file is read when first needed. A blank names its format, so that callers pass the engine's own values:

    {limit:price} {shares:qty} {cost:money} {variation:percent} {at:time} {at:clock} {left:duration} {bps:number}
    {side:@term.side}       the entry `term.side.<value>`
    {count:|order|orders}   the singular or the plural
    {name}                  text as it is, or a Phrase or Text told in turn
    {? at {price:price}?}   words that are left out when a blank in them is None
"""

import re
from collections.abc import Callable, Iterator, Mapping
from functools import cache
from typing import Any

from engine.model.phrases import Phrase, Text
from engine.model.sources import ASSUMPTION, SOURCES, is_ours, rule_of
from engine.words import formats
from resources import read_toml, resource

BLANKS = re.compile(r"\{(\w+)(?::([^{}]*))?\}")
_OPTIONAL = re.compile(r"\{\?(.*?)\?\}")
_FORMATS: dict[str, Callable[[Any], str]] = {
    "price": formats.price,
    "qty": formats.qty,
    "money": formats.money,
    "percent": formats.percent,
    "time": formats.time,
    "clock": formats.clock,
    "duration": formats.duration,
    "number": formats.number,
}
# Where French never breaks a line: before its punctuation, and inside 40 000 or 15 h 50.
_FRENCH_GAPS = re.compile(r" (?=[:»%$])|(?<=«) |(?<=\d) (?=\d{3}\b|h\b)|(?<=\d h) (?=\d)")


def _flatten(prefix: str, table: Mapping[str, Any]) -> Iterator[tuple[str, str]]:
    for name, value in table.items():
        if isinstance(value, str):
            yield f"{prefix}.{name}", _FRENCH_GAPS.sub(formats.SPACE, value) if name == "fr" else value
        else:
            yield from _flatten(f"{prefix}.{name}", value)


@cache
def entries(section: str) -> dict[str, str]:
    """One file's templates, by key and language: `ticket.send.en`."""
    return dict(_flatten(section, read_toml(resource("translations", f"{section}.toml"))))


def fill(template: str, values: Mapping[str, Any]) -> str:
    def blank(found: re.Match[str]) -> str:
        value = values[found[1]]
        form = found[2]
        if not form:
            return tell(value) if isinstance(value, Phrase | Text) else str(value)
        if form[0] == "@":
            return formats.BLANK if value is None else say(f"{form[1:]}.{value}")
        if form[0] == "|":
            one, many = form[1:].split("|")
            return one if value == 1 or (value == 0 and formats.language() == "fr") else many
        return _FORMATS[form](value)

    def optional(found: re.Match[str]) -> str:
        return "" if any(values[name] is None for name, _ in BLANKS.findall(found[1])) else found[1]

    if "{?" in template:
        template = _OPTIONAL.sub(optional, template)
    return BLANKS.sub(blank, template) if "{" in template else template


def say(key: str, /, **values: object) -> str:
    return fill(entries(key.partition(".")[0])[f"{key}.{formats.language()}"], values)


def tell(words: Phrase | Text) -> str:
    if isinstance(words, Text):
        french = _FRENCH_GAPS.sub(formats.SPACE, words.fr)
        return (french or words.en) if formats.language() == "fr" else (words.en or french)
    return say(words.key, **words.values)


def in_both(words: Phrase) -> Text:
    """Told in each language, to be kept."""
    told = []
    for language in formats.LANGUAGES:
        with formats.speaking(language):
            told.append(tell(words))
    return Text(*told)


def cite(clause: str) -> str:
    """A statement's source, in full: "Rule 5.1: TMX notice of 2020", or "Rule 7.2: our assumption"."""
    sources = ", ".join(say(f"term.source.{tag}") for tag in SOURCES[clause] if tag != ASSUMPTION)
    kind = "theirs" if not is_ours(clause) else "modelled" if sources else "ours"
    return say(f"term.cite.{kind}", rule=rule_of(clause), sources=sources)


def cite_briefly(clause: str) -> str:
    """For a margin: "5.1 · TMX", or "7.2 · assumed"."""
    return say("term.mark.ours" if is_ours(clause) else "term.mark.theirs", rule=rule_of(clause))
