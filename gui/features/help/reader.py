"""A window for reading one page, with a search box."""

from collections.abc import Iterator

from PySide6.QtGui import QTextBlock, QTextCursor, QTextTable
from PySide6.QtWidgets import QLineEdit, QTextBrowser, QWidget

from engine.words import say
from gui.theme import colour, font, px, theme
from gui.widgets.basics import button, column, describe, row
from gui.widgets.screen import Dialog


class HelpReader(Dialog):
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
        layout = column((self.page, 1), row((self.search, 1), close), into=self)
        layout.setContentsMargins(10, 10, 10, 10)
        self.resize(min(px(860), parent.width()), min(px(680), parent.height()))

    def _headings(self) -> Iterator[QTextBlock]:
        block = self.page.document().begin()
        while block.isValid():
            if block.blockFormat().headingLevel():
                yield block
            block = block.next()

    def _space_out(self) -> None:
        """Adds space around headings and in tables, which Qt's Markdown sets too tight to read at a glance."""
        for block in self._headings():
            style = block.blockFormat()
            style.setTopMargin(px(20))
            style.setBottomMargin(px(6))
            QTextCursor(block).setBlockFormat(style)
        for frame in self.page.document().rootFrame().childFrames():
            if isinstance(frame, QTextTable):
                table = frame.format()
                table.setCellPadding(px(5))
                table.setBorderBrush(colour(theme().line))
                frame.setFormat(table)

    def scroll_to(self, heading: str) -> None:
        """Scrolls to the heading whose first word is `heading`, such as a rule's number."""
        if not heading:
            return
        for block in self._headings():
            first_word = block.text().split(" ")[0]
            if first_word.rstrip(".") == heading:
                top = self.page.document().documentLayout().blockBoundingRect(block).top()
                self.page.verticalScrollBar().setValue(int(top) - px(8))
                return

    def _find(self) -> None:
        """Selects the next match. After the last one, it starts again from the top."""
        if not self.page.find(self.search.text()):
            self.page.moveCursor(QTextCursor.MoveOperation.Start)
            self.page.find(self.search.text())
