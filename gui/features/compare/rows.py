"""A comparison in words: its headline, its figures and its fills."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from engine.analysis.comparison import DayOutcome, Fate, Party, RunComparison
from engine.auction.tiers import TIERS
from engine.model.commands import SIDES, SIGN
from engine.model.events import Imbalance
from engine.words import formats, say
from gui.theme import theme
from gui.widgets.columns import Column

Format = Callable[[int | None], str]


class ComparedFigure(NamedTuple):
    title: str
    first: str
    second: str
    change: str


def _signed(change: int, form: Format) -> str:
    return ("+" if change > 0 else "−") + form(abs(change)) if change else "="


def _last_message(outcome: DayOutcome) -> Imbalance | None:
    return next((each for each in reversed(outcome.view.messages) if each.time < outcome.view.rules.call_at), None)


def figures(comparison: RunComparison) -> list[ComparedFigure]:
    rows = []
    both = comparison.first, comparison.second

    def add(title: str, values: Sequence[int | None], form: Format, gap: Format | None = None) -> None:
        first, second = values
        if first or second:
            change = formats.BLANK if first is None or second is None else _signed(first - second, gap or form)
            rows.append(ComparedFigure(title, form(first), form(second), change))

    def imbalance(outcome: DayOutcome) -> int | None:
        message = _last_message(outcome)
        if message is None:
            return None
        return SIGN[message.side] * message.qty if message.side else 0

    def side_and_size(shares: int | None) -> str:
        if not shares:
            return formats.qty(shares)
        return f"{say('term.side.buy' if shares > 0 else 'term.side.sell')} {formats.qty(abs(shares))}"

    add(say("compare.figure.close"), [each.close for each in both], formats.price)
    if any(each.view.delayed for each in both):
        times = [formats.time(each.closed_at) for each in both]
        rows.append(
            ComparedFigure(say("compare.figure.closed_at"), times[0], times[1], "=" if times[0] == times[1] else "≠")
        )
    add(say("compare.figure.volume"), [each.volume for each in both], formats.qty)
    for side in SIDES:
        add(say(f"compare.figure.{side}"), [each.own[side].qty for each in both], formats.qty)
        add(say(f"compare.figure.{side}_price"), [each.own[side].average for each in both], formats.price)
    add(say("compare.figure.imbalance"), [imbalance(each) for each in both], side_and_size, formats.qty)
    add(say("compare.figure.continuous"), [each.continuous for each in both], formats.qty)
    for tier in TIERS:
        add(say("compare.figure.tier", tier=tier), [each.tiers[tier] for each in both], formats.qty)
    return rows


def headline(comparison: RunComparison, first: str, second: str) -> str:
    one = comparison.first
    other = comparison.second
    if one.close == other.close:
        parts = [say("compare.headline.same_close", price=one.close)]
    else:
        parts = [say("compare.headline.closes", first=first, second=second, one=one.close, other=other.close)]
    if one.volume != other.volume:
        parts.append(say("compare.headline.volumes", one=one.volume, other=other.volume))
    elif one.volume:
        parts.append(say("compare.headline.same_volume", qty=one.volume))
    count = comparison.others_changed
    parts.append(say("compare.headline.others", count=count) if count else say("compare.headline.no_others"))
    return " ".join(parts)


def figure_columns(first: str, second: str) -> list[Column]:
    def differs(row: ComparedFigure) -> str:
        return theme().muted if row.change == "=" else theme().text

    return [
        Column(say("compare.column.figure"), lambda row: row.title, hue=differs),
        Column(first, lambda row: row.first, hue=differs),
        Column(second, lambda row: row.second, hue=differs),
        Column(say("compare.column.change"), lambda row: row.change, hue=differs, tooltip=say("compare.change_tip")),
    ]


def _party(party: Party) -> str:
    if party.type is None:
        return say("compare.party.trader", name=party.name, side=party.side)
    name = say("blotter.yours", id=party.name) if party.own else party.name
    text = say("compare.party.order", name=name, side=party.side, qty=party.qty, type=party.type)
    return f"{text} {formats.price(party.price)}" if party.price else text


def _detail(fate: Fate | None) -> str:
    if fate is None:
        return say("compare.fate.not_sent")
    if fate.rejected:
        return say("compare.fate.rejected")
    if not fate.traded.qty:
        return say("compare.fate.nothing")
    price = formats.price(fate.traded.average)
    tiers = ", ".join(str(tier) for tier, _ in fate.tiers)
    return say("compare.fate.in_tiers", price=price, count=len(fate.tiers), tiers=tiers) if tiers else price


def fill_columns(first: str, second: str) -> list[Column]:
    def shares(fate: Fate | None) -> int | None:
        return fate.traded.qty if fate else None

    return [
        Column(
            say("compare.column.party"), lambda row: _party(row.party), hue=lambda row: theme().side(row.party.side)
        ),
        Column(first, lambda row: shares(row.first), "qty"),
        Column(second, lambda row: shares(row.second), "qty"),
        Column(say("compare.column.change"), lambda row: row.change, "qty", tooltip=say("compare.change_tip")),
        Column(say("compare.column.how", name=first), lambda row: _detail(row.first)),
        Column(say("compare.column.how", name=second), lambda row: _detail(row.second)),
    ]
