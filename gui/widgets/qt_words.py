"""Qt's own words: a field's context menu, standard buttons and dialogs, and the names of keys."""

from PySide6.QtCore import QCoreApplication, QLibraryInfo, QTranslator

from engine.words import language


def translate_qt(app: QCoreApplication) -> None:
    """Into the language in force. English is Qt's own, so it needs no file."""
    translator = app.findChild(QTranslator) or QTranslator(app)
    installed = translator.objectName() or "en"
    if installed == language():
        return
    app.removeTranslator(translator)
    translator.setObjectName(language())
    folder = QLibraryInfo.path(QLibraryInfo.LibraryPath.TranslationsPath)
    if language() != "en" and translator.load(f"qtbase_{language()}", folder):
        app.installTranslator(translator)
