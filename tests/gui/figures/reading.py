"""Turns the texts of one frame into named figures."""

import re
from collections import Counter
from functools import cache
from itertools import groupby
from typing import NamedTuple

from tests.gui.figures.phrases import PHRASES

UNNAMED = "unnamed"
TRIAL = "would close now"

_NUMBER = r"\$?\d+(?:,\d{3})*(?:\.\d+)?(?: million|[kM])?"
_TIME = r"\d\d:\d\d(?::\d\d)?"
_TIMES = ("at", "as of", "worked at", "message shown")
_PLACEHOLDER = re.compile(r"<([^<>]+)>")
_PRICE_OR_SHARES = re.compile(r"(?<![\d.:,])(?:\d+\.\d{2,}|\d+(?:,\d{3})+|\d{3}|[\d.]+(?:[kM]\b| million))(?![\d:])")
_BARE_PRICE = re.compile(r"\d+\.\d{2,}")
_BARE_SHARES = re.compile(r"\+?[\d,]+|\+?[\d.]+[kM]")
_TIER_LABEL = re.compile(r"([1-6])(?: \D+?)?(?: ([\d,]+))?")
_LADDER_MARK = re.compile(r"[A-Z ?]+")
_SAYS_TRIAL = re.compile(r"(?i)ran now|would (?:be|close)")
_WORKED_PRICES = {"near worked": "message near", "far worked": "message far"}
_SAME_LINE = 6  # pixels
_LONG_LINE = 40  # letters; a painted text that is longer, and has no full stop, goes on in the next


class Reading(NamedTuple):
    name: str
    value: str
    place: str
    words: str
    at: str | None = None  # the time that the text, or its panel, gives for it


def readings_of(texts):
    readings = []
    for place, in_place in groupby(texts, lambda text: text.place):
        if place in PHRASES:
            readings += _read_panel(place, list(in_place))
    return readings


def _read_panel(place, texts):
    is_trial = any(_SAYS_TRIAL.search(text.words) for text in texts)
    call = TRIAL if is_trial else "close"
    found = list(_PAINTED.get(place, _plain)(texts))
    worked_at = next((value for _, figures in found for name, value in figures if name == "worked at"), None)
    if worked_at:
        call = "far worked" if any("far price" in text.words.lower() for text in texts) else "near worked"
    readings = []
    for words, figures in found:
        at = dict(figures).get("at", worked_at)
        for name, value in figures:
            if name not in ("-", "at"):
                full_name = re.sub(r"^(\+?)call", rf"\1{call}", name)
                readings.append(Reading(_WORKED_PRICES.get(full_name, full_name), value, place, words, at))
    return _add_up_parts(_date_last_sale(readings, is_trial))


def _date_last_sale(readings, is_trial):
    """The last sale in a trial call's reasons is that of now, unless the panel says when it was worked out."""
    is_of_now = is_trial and not any(reading.name == "as of" for reading in readings)
    if not is_of_now:
        return readings
    return [each._replace(name="last sale") if each.name == "last sale of the call" else each for each in readings]


def _add_up_parts(readings):
    wholes = [reading for reading in readings if not reading.name.startswith("+")]
    parts = [reading for reading in readings if reading.name.startswith("+")]
    totals = Counter()
    for part in parts:
        totals[part.name] += int(part.value.strip("$").replace(",", ""))
    for part in {part.name: part for part in parts}.values():
        sign = "$" if part.value.startswith("$") else ""
        wholes.append(part._replace(name=part.name[1:], value=f"{sign}{totals[part.name]:,}"))
    return wholes


@cache
def _compiled(phrase):
    def group(placeholder):
        return f"({_TIME})" if placeholder[1] in _TIMES else f"({_NUMBER})"

    return re.compile(_PLACEHOLDER.sub(group, phrase)), _PLACEHOLDER.findall(phrase)


@cache
def _figures_in(place, words):
    figures = []
    for phrase in PHRASES[place]:
        pattern, names = _compiled(phrase)
        for match in pattern.finditer(words):
            figures += [(name, value) for name, value in zip(names, match.groups(), strict=True) if value]
        words = pattern.sub("…", words)
    return figures + [(UNNAMED, value) for value in _PRICE_OR_SHARES.findall(words)]


def _plain(texts):
    for text in texts:
        yield text.words, _figures_in(text.place, text.words)


# In a picture, a figure takes its name from where it stands.


def _height(text):
    return text.box.center().y()


def _beside(text, others):
    return next((other for other in others if abs(_height(other) - _height(text)) < _SAME_LINE), None)


def _ladder(texts):
    painted = [text for text in texts if text.box]
    prices = [text for text in painted if _BARE_PRICE.fullmatch(text.words)]
    moc = [text for text in painted if text.words == "MOC"]
    shows_all_orders = any(text.words == "hidden" for text in painted)
    for text in painted:
        if _BARE_SHARES.fullmatch(text.words):
            title = _beside(text, moc)
            if title and shows_all_orders:
                side = "buy" if text.box.x() < title.box.x() else "sell"
                yield text.words, [(f"MOC to {side} now", text.words)]
        elif text not in prices:
            price = _beside(text, prices) if _LADDER_MARK.fullmatch(text.words) else None
            words = f"{text.words} {price.words}" if price else text.words
            yield words, _figures_in("ladder", words)


def _whole_sentences(texts):
    joined = []
    for text in texts:
        last = joined[-1] if joined else None
        is_unfinished = last and last.box and last.words.startswith("You ") and not last.words.endswith(".")
        if is_unfinished and len(last.words) > _LONG_LINE:
            joined[-1] = last._replace(words=f"{last.words} {text.words}")
        else:
            joined.append(text)
    return joined


def _bars(texts):
    """The closing book, the staged call and the tiers. A tier's shares are painted after its number."""
    sides = [text for text in texts if text.box and text.words in ("Buy", "Sell")]
    tier = None
    for text in _whole_sentences(texts):
        words = text.words
        if not text.box:
            yield words, _figures_in(text.place, words)
        elif label := _TIER_LABEL.fullmatch(words):
            tier, shares = label.groups()
            if shares:
                yield words, [(f"call: tier {tier}", shares)]
        elif total := re.fullmatch(r"MOC ([\d,]+)", words):
            side = min(sides, key=lambda side: abs(_height(side) - _height(text))).words.lower()
            when = "in the call" if text.place == "theatre" else "now"
            yield words, [(f"MOC to {side} {when}", total[1])]
        elif tier and _BARE_SHARES.fullmatch(words):
            yield words, [(f"call: tier {tier}", words)]
        elif not (_BARE_PRICE.fullmatch(words) or _BARE_SHARES.fullmatch(words)):  # those mark the bars' scale
            yield words, _figures_in(text.place, words)


_PAINTED = {"ladder": _ladder, "message": _bars, "theatre": _bars, "tiers": _bars}
