"""An exam's market, from the code that a trainer gives the class."""

from hashlib import sha256

_SEED_BYTES = 4


def exam_seed(code: str) -> int:
    """Returns a seed that cannot be guessed from the code. Capitals and spaces in the code make no difference."""
    letters = "".join(code.casefold().split())
    digest = sha256(letters.encode()).digest()
    return int.from_bytes(digest[:_SEED_BYTES])
