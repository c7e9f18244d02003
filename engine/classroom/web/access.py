"""Whose a token is, and what a caller is told when it is refused."""

from engine.classroom.keys import Holder, Keys
from engine.classroom.refusals import Refusal
from engine.classroom.room import Room
from engine.classroom.web.forms import Json
from engine.model.phrases import Phrase
from engine.words import tell


def admit(keys: Keys, room: Room, token: object, who: str) -> Holder:
    """`who` may call the route. Raises Refusal. It does not touch the run, so any thread may ask."""
    holder = keys.holder(token) if isinstance(token, str) else None
    if holder is None:
        raise Refusal("no_token")
    if (holder.kind == "reader") != (who == "reader"):  # a reader's key and a token never stand in for each other
        raise Refusal("no_token")
    if holder.seat and room.seats[holder.seat].removed:
        raise Refusal("removed")
    if who not in (holder.kind, "either"):
        raise Refusal(f"{who}_only")
    return holder


def refusal_form(refusal: Refusal, words: str) -> Json:
    form: Json = {"error": words, "reason": refusal.reason}
    values = refusal.phrase.values
    if field := values.get("field"):
        form["field"] = field
        cause = values.get("cause")
        if isinstance(cause, Phrase):
            form["cause"] = tell(cause)  # for a page, whose user never sees a field's name
    return form
