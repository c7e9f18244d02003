"""What differs between two rulebooks, in a trainer's words. Each topic is read off a `Rulebook`, whatever its year."""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from engine.analysis.explaining.answer import line
from engine.model.phrases import Phrase, phrase
from engine.model.rulebooks import RULEBOOKS, Rulebook
from engine.teaching.timeline import timeline


class RuleChange(NamedTuple):
    """One topic under each rulebook. An answer cites its clause, unless it is the scenario's own setting."""

    topic: Phrase
    first: Phrase
    second: Phrase


class _Switch(NamedTuple):
    """A field of the rulebook that is on or off, with the clause to cite in each case."""

    field: str
    if_on: str
    if_off: str


_SWITCHES = (
    _Switch("dark_in_call", "7.1/dark", "7.1/dark"),
    _Switch("passive_pegged_fills", "7.5", "5.2"),
    _Switch("managed_in_call", "7.6", "7.6"),
    _Switch("broker_before_long_life", "3.2/2024", "3.2"),
    _Switch("narrow_pegs_at_midpoint", "4.1/2024", "4.1"),
    _Switch("mis_meets_displayed", "4.5", "4.5/2024"),
    _Switch("managed_in_session", "3.6", "3.6/2024"),
    _Switch("long_life_cancel_oldest", "3.6", "3.6/2024"),
)
_TopicAnswer = tuple[str, Phrase]  # a topic's name, and what one rulebook says of it


def rule_changes(first: Rulebook, second: Rulebook) -> list[RuleChange]:
    """Returns the topics on which the two differ. Those that matter most to a trader come first."""
    ones = _answers(first)
    others = _answers(second)
    changes = []
    for topic, one in ones.items():
        other = others[topic]
        if (one.key, one.values) != (other.key, other.values):
            title = phrase(f"reform.topic.{topic}")
            changes.append(RuleChange(title, _credited(one, topic, first), _credited(other, topic, second)))
    return changes


def _credited(answer: Phrase, topic: str, rules: Rulebook) -> Phrase:
    """Takes TMX's name off an answer that the scenario has overridden. Both readings of the allocation are TMX's."""
    standard = replace(RULEBOOKS[rules.name], allocation=rules.allocation)
    if answer == _answers(standard)[topic]:
        return answer
    return phrase("reform.overridden", answer=answer)


def _answers(rules: Rulebook) -> dict[str, Phrase]:
    return dict([*_messages(rules), *_entry(rules), *_call(rules), *_switches(rules), *_rest_of_the_day(rules)])


def _messages(rules: Rulebook) -> Iterator[_TopicAnswer]:
    if rules.modern_close:
        yield "message", line("reform.message.repeated", "6", at=rules.imbalance_from, duration=rules.message_interval)
        yield "fields", line("reform.fields.ten", "6")
    else:
        yield "message", line("reform.message.once", "6", at=rules.imbalance_from)
        yield "fields", line("reform.fields.four", "6")


def _entry(rules: Rulebook) -> Iterator[_TopicAnswer]:
    spans = {span.period: span for span in timeline(rules)}
    late = spans["imbalance"]
    yield "moc", line(f"reform.late_moc.{late.allows.moc}", late.clause, at=rules.moc_until)
    yield "loc", line(f"reform.late_loc.{late.allows.loc}", late.clause)
    yield "cancel", line(f"worksheet.timeline.allows.{late.allows.cancel}", late.clause)
    yield "amend", line(f"worksheet.timeline.allows.{late.allows.amend}", late.clause)
    if "freeze" in spans:
        yield "freeze", line("reform.freeze.random", "5.1/latest", first=rules.freeze_from, last=rules.freeze_until)
    else:
        yield "freeze", line("reform.freeze.none", late.clause)
    if rules.closing_offsets:
        yield "offsets", line("reform.offsets.yes", "5.4")
    else:
        yield "offsets", line("reform.offsets.no", "5.4/withdrawn" if rules.modern_close else "5.4")
    extension = spans["extension"]
    yield "extension_cancel", line(f"worksheet.timeline.allows.{extension.allows.cancel}", extension.clause)


def _call(rules: Rulebook) -> Iterator[_TopicAnswer]:
    yield "allocation", line(f"reform.allocation.{rules.allocation}", f"7.3/{rules.allocation}")
    yield "call", line("reform.at", "7.1", at=rules.call_at)
    distance = _distance(rules.extension_percent, rules.extension_ticks)
    extension = line("reform.extension", "8.1", distance=distance, since=rules.vwap_from, until=rules.extension_until)
    yield "extension", extension
    limits = _distance(rules.acceptance_percent, rules.acceptance_ticks)
    yield "limits", line("reform.limits", "8.4/limits", distance=limits)


def _switches(rules: Rulebook) -> Iterator[_TopicAnswer]:
    for switch in _SWITCHES:
        if getattr(rules, switch.field):
            yield switch.field, line(f"reform.{switch.field}.on", switch.if_on)
        else:
            yield switch.field, line(f"reform.{switch.field}.off", switch.if_off)


def _rest_of_the_day(rules: Rulebook) -> Iterator[_TopicAnswer]:
    lots = rules.large_lots
    value = rules.large_value
    if rules.large_lots_value:
        yield "large", line("reform.large.worth", "4.3/2024", lots=lots, worth=rules.large_lots_value, value=value)
    else:
        yield "large", line("reform.large.lots", "4.3", lots=lots, value=value)
    if rules.early_cancels:
        yield "early_cancels", line("reform.early_cancels", "9.1/early")
    else:
        yield "early_cancels", line("reform.from", "9.1/cancel", at=rules.extension_until)
    yield "long_life", line("reform.seconds", "3.2/wait", duration=rules.long_life_wait)
    yield "opening", line("reform.opening", "2.7", closing=rules.entry_from, continuous=rules.continuous_from)
    yield "weighting", line("reform.from", "9.4", at=rules.weighting_from)
    yield "session", line("reform.between", "9.1", first=rules.session_from, last=rules.session_until)


def _distance(percent: Fraction, ticks: int) -> Phrase:
    return phrase("reform.distance", percent=round(100 * percent), ticks=ticks)
