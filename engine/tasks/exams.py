"""An exam's market, from the code that a trainer gives the class."""

from hashlib import sha256

_SEED_BYTES = 4


def exam_seed(code: str) -> int:
    """The same for a whole class, however each types the code, and not to be guessed from it."""
    letters = "".join(code.casefold().split())
    digest = sha256(letters.encode()).digest()
    return int.from_bytes(digest[:_SEED_BYTES])
