"""Which panels a step puts on the stage, and which would give its answer away."""

from collections.abc import Collection

from PySide6.QtCore import QSize

from engine.teaching.attempt import Attempt
from gui.shell.layouts import Arrangement, across, down

_OWN_PANELS = ("lesson", "lesson_book")
_PUBLIC_PANELS = ("ladder", "message", "chart")
_ALWAYS_ON_SHOW = ("reference", "bid", "ask", "last_sale", "shown", "open")
_IN_THE_MESSAGE = (
    "imbalance", "imbalance_side", "market_imbalance", "market_side", "paired", "near", "far", "variation"
)  # fmt: skip
_TEXT_SHARE = 43
_UNDER_TEXT = 30
_SHORT = {"message": 30}  # the share of the height that a panel wants, where more would be wasted
_ORDERS_SHARE = 13, 3.7, 52  # for the titles, for each order, and at most

ROOM = QSize(1090, 610)  # what any step needs, in French
LIST = across(("lesson", 1))


def spared(attempt: Attempt) -> Collection[str] | None:
    """The panels that do not hold the open question's answer. None if there is no such question."""
    ask = attempt.step.ask
    if ask is None or attempt.verdict:
        return None
    now = attempt.step.then == attempt.step.at
    published = ask.name in _IN_THE_MESSAGE and attempt.before.exchange.day.message
    return _OWN_PANELS + (() if now and (ask.name in _ALWAYS_ON_SHOW or published) else _PUBLIC_PANELS)


def pointed_at(attempt: Attempt) -> str | None:
    """The panel to look at now."""
    step = attempt.step
    verdict = attempt.verdict
    if step.goals and not attempt.settled:
        return "ticket"
    name = (step.show if verdict else None) or step.point
    name = "lesson_book" if name == "orders" else name
    return name if (safe := spared(attempt)) is None or name in safe else None


def arrangement(attempt: Attempt, audience: str | None = None, instead: str | None = None) -> Arrangement:
    """The text on the left. On the right the lesson's orders, over the step's one panel, or that `instead`.

    `audience` shows how a class answered. It takes that panel's place if there is none, or else goes under the text.
    """
    step = attempt.step
    panel = instead or pointed_at(attempt)
    panel = None if panel == "lesson_book" else panel
    also = step.point if panel == "ticket" and step.point not in ("orders", "ticket") else None
    if audience and step.ask:
        panel, also = (panel, audience) if panel else (audience, None)
    lines = sum(2 if order.terms.stp else 1 for order in attempt.orders)  # such a note takes two
    titles, each, most = _ORDERS_SHARE
    share = 100 - _SHORT[panel] if panel in _SHORT else min(most, titles + each * max(4, lines))
    book = down(("lesson_book", share), (panel, 100 - share)) if panel else "lesson_book"
    text = down(("lesson", 100 - _UNDER_TEXT), (also, _UNDER_TEXT)) if also else "lesson"
    return across((text, _TEXT_SHARE), (book, 100 - _TEXT_SHARE))
