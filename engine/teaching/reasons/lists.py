"""Orders named in a sentence."""

from collections.abc import Sequence

from engine.analysis.explaining.answer import listed
from engine.model.phrases import OrderId, Phrase, phrase

MOST_NAMED = 12
KINDS_IN_THE_MESSAGE = ("moc", "loc", "pegged_loc")  # only these kinds of entry make the far price


def named_with_shares(shares: Sequence[tuple[str, int]]) -> Phrase:
    """Lists ids with their shares: "A (500), B (300) and 4 more"."""
    if not shares:
        return phrase("figure.none")
    parts = [phrase("lesson.why.part", id=OrderId(id), qty=qty) for id, qty in shares[:MOST_NAMED]]
    if len(shares) > MOST_NAMED:
        parts.append(phrase("lesson.why.more", count=len(shares) - MOST_NAMED))
    return listed(parts)
