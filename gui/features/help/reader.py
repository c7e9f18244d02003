"""A window for reading one page, with a search box."""

from PySide6.QtGui import QTextCursor, QTextTable
from PySide6.QtWidgets import QLineEdit, QTextBrowser, QWidget

from engine.words import say
from gui.theme import colour, font, px, theme
from gui.widgets.basics import button, column, describe, row
from gui.widgets.screen import Dialog


class Reader(Dialog):
    def __init__(self, parent: QWidget, title: str, markdown: str) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.page = QTextBrowser(openLinks=False)
        self.page.setAccessibleName(title)
        self.page.setFont(font(14))
        self.page.document().setDocumentMargin(px(18))
        self.page.setMarkdown(markdown)
        self._space_out()
        self.search = QLineEdit(placeholderText=say("help.search"))
        describe(self.search, say("help.search"))
        self.search.returnPressed.connect(self._find)
        close = button(say("window.dismiss"), self.close)
        column((self.page, 1), row((self.search, 1), close), into=self).setContentsMargins(10, 10, 10, 10)
        self.resize(min(px(860), parent.width()), min(px(680), parent.height()))

    def _space_out(self) -> None:
        """Qt's Markdown sets headings and tables too tight to read at a glance."""
        document = self.page.document()
        block = document.begin()
        while block.isValid():
            style = block.blockFormat()
            if style.headingLevel():
                style.setTopMargin(px(20))
                style.setBottomMargin(px(6))
                QTextCursor(block).setBlockFormat(style)
            block = block.next()
        for frame in document.rootFrame().childFrames():
            if isinstance(frame, QTextTable):
                table = frame.format()
                table.setCellPadding(px(5))
                table.setBorderBrush(colour(theme().line))
                frame.setFormat(table)

    def scroll_to(self, heading: str) -> None:
        """To the heading that starts with that word."""
        block = self.page.document().begin()
        while heading and block.isValid():
            if block.blockFormat().headingLevel() and block.text().split(" ")[0].rstrip(".") == heading:
                top = self.page.document().documentLayout().blockBoundingRect(block).top()
                self.page.verticalScrollBar().setValue(int(top) - px(8))
                return
            block = block.next()

    def _find(self) -> None:
        if not self.page.find(self.search.text()):
            self.page.moveCursor(QTextCursor.MoveOperation.Start)
            self.page.find(self.search.text())
