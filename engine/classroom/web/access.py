"""Checks that a token may use a route, and words the refusal if it may not."""

from typing import Literal

from engine.classroom.keys import Holder, Keys
from engine.classroom.refusals import Refusal
from engine.classroom.room import Room
from engine.classroom.web.forms import Json
from engine.model.phrases import Phrase
from engine.words import tell

# Who may use a route.
Access = Literal[
    "guest",  # anybody who has the class's code
    "seat",
    "trainer",
    "seat_or_trainer",
    "read_only_key",  # the key in a seat's address for Excel
]


def admit(keys: Keys, room: Room, token: object, who: Access) -> Holder:
    """Returns the token's holder, or raises Refusal. It does not touch the run, so any thread may call it."""
    holder = keys.holder(token) if isinstance(token, str) else None
    if holder is None:
        raise Refusal("no_token")
    has_read_only_key = holder.kind == "reader"
    needs_read_only_key = who == "read_only_key"
    if has_read_only_key != needs_read_only_key:  # a read-only key and a token never stand in for each other
        raise Refusal("no_token")
    if holder.seat and room.seats[holder.seat].removed:
        raise Refusal("removed")
    if who not in (holder.kind, "seat_or_trainer", "read_only_key"):
        raise Refusal(f"{who}_only")
    return holder


def refusal_form(refusal: Refusal, words: str) -> Json:
    """Returns the JSON body that answers a refused request."""
    form: Json = {"error": words, "reason": refusal.reason}
    values = refusal.phrase.values
    if field := values.get("field"):
        form["field"] = field
        cause = values.get("cause")
        if isinstance(cause, Phrase):
            form["cause"] = tell(cause)  # for a page, whose user never sees a field's name
    return form
