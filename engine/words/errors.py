"""Errors that keep their cause as data, and say it in whatever language is in force when they are shown."""

from engine.model.phrases import Phrase
from engine.words.catalogue import tell


class PhraseError(Exception):
    def __init__(self, phrase: Phrase) -> None:
        super().__init__(phrase)
        self.phrase = phrase

    def __str__(self) -> str:
        return tell(self.phrase)
