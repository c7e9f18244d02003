from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QDialogButtonBox, QLineEdit

from engine.files.loading import load
from gui import app


def qts_words():
    field, box = QLineEdit(), QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
    entries = [action.text().partition("\t")[0] for action in field.createStandardContextMenu().actions()]
    return entries[-1].replace("&", ""), box.buttons()[0].text().replace("&", "")


def test_qts_own_words_and_the_hint_follow_the_language_and_the_keys_stay(qtbot):
    english, french = ("Select All", "Cancel"), ("Tout sélectionner", "Annuler")
    window = app.open_window(load("demo"), "fr", play=False)
    for language, words, hint in (
        ("fr", french, "À essayer"),
        ("en", english, "Try this"),
        ("fr", french, "À essayer"),
    ):
        window.set_language(language)
        assert qts_words() == words
        assert [text[: len(hint)] for text in window.notices.texts()] == [hint]
        keys = {
            each.shortcut().toString(QKeySequence.SequenceFormat.PortableText) for each in window.menus.actions.values()
        }
        assert {"Space", "Ctrl+Shift+Y"} <= keys
    window.notices.withdraw("hint")
    window.set_language("en")
    assert not window.notices.texts()
    window.close()
    window.deleteLater()
