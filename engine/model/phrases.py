"""Things to be said, as data. `engine.words` puts them into the user's language.

A blank is a named gap in a sentence of the translation catalogue, such as `{qty}`.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field


class OrderId(str):
    """An order's id at the exchange, as a blank's value. It tells whose the order is, so a trader may not see it."""

    __slots__ = ()


class SentId(OrderId):
    """An id from a command, quoted back to whoever sent it. They know it already, so it is never hidden."""

    __slots__ = ()


class PublicText(str):
    """A blank's value that anybody may see and that is no order's id, such as a broker or a symbol."""

    __slots__ = ()


@dataclass(frozen=True, slots=True)
class Phrase:
    """A catalogue key, the values for its blanks, and the clause that decided it (`sources`), if one did.

    In a reason, an explanation or a caption, give text as an `OrderId` or as `PublicText`, unless the catalogue looks
    it up as a term. The Trader view hides any other text, in case it is an id.
    """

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
