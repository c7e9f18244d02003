"""An exam's market, from the code that a trainer gives the class."""

from hashlib import sha256


def exam_seed(code: str) -> int:
    """The same for a whole class, however each types the code, and not to be guessed from it."""
    return int.from_bytes(sha256("".join(code.casefold().split()).encode()).digest()[:4])
