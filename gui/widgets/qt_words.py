"""Qt's own words: a field's context menu, standard buttons and dialogs, and the names of keys."""

from PySide6.QtCore import QCoreApplication, QLibraryInfo, QTranslator

from engine.words import language


def translate_qt(app: QCoreApplication) -> None:
    """Puts Qt's own words into the current language. Qt is written in English, so English needs no file."""
    translator = app.findChild(QTranslator) or QTranslator(app)
    installed = translator.objectName() or "en"  # the translator is named after the language that it holds
    if installed == language():
        return
    app.removeTranslator(translator)
    translator.setObjectName(language())
    folder = QLibraryInfo.path(QLibraryInfo.LibraryPath.TranslationsPath)
    if language() != "en" and translator.load(f"qtbase_{language()}", folder):
        app.installTranslator(translator)
