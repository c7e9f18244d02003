"""Words and numbers in the user's language, from the one catalogue that serves the window and the command line."""

from engine.words.catalogue import cite, cite_briefly, cite_on_stage, say, tell
from engine.words.formats import LANGUAGES, Language, language, set_language, speaking

__all__ = [
    "LANGUAGES",
    "Language",
    "cite",
    "cite_briefly",
    "cite_on_stage",
    "language",
    "say",
    "set_language",
    "speaking",
    "tell",
]
