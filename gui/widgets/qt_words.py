"""Qt's own words: a field's context menu, standard buttons and dialogs, and the names of keys."""

from PySide6.QtCore import QCoreApplication, QLibraryInfo, QTranslator

from engine.words import language


def translate_qt(app: QCoreApplication) -> None:
    """Into the language in force. Qt's own is English, which takes no translator."""
    translator = app.findChild(QTranslator, "qt_words") or QTranslator(app, objectName="qt_words")
    if translator.language()[:2] == language() or (translator.isEmpty() and language() == "en"):
        return
    app.removeTranslator(translator)
    folder = QLibraryInfo.path(QLibraryInfo.LibraryPath.TranslationsPath)
    translator.load(f"qtbase_{language()}", folder)
    app.installTranslator(translator)
