"""Printing slides from the window, a page at a time, with progress and Cancel."""

from pathlib import Path

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtGui import QCloseEvent, QPixmap
from PySide6.QtWidgets import QLabel, QProgressBar, QSizePolicy, QWidget

from engine.files.atomic import SaveError
from engine.files.stories.story import Story
from engine.words import say
from gui.features.story.aside import WindowAside
from gui.features.story.slides import SlidePrinter
from gui.shell.window import Window
from gui.theme import px
from gui.widgets.basics import CENTRE, Label, button, column, row


class SlidePrinting(QWidget):
    """Stands in the place of the user's window, which cannot be on show while slides are posed in another theme."""

    ended = Signal()

    def __init__(self, home: Window, story: Story, path: Path) -> None:
        super().__init__()
        self._home = home
        self._path = path
        self._count = len(story.stops)
        self._cancelled = False
        self.setWindowTitle(say("story.slides.title"))
        self.setGeometry(home.geometry())
        self.picture = QLabel(alignment=CENTRE)
        self.picture.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self.progress = QProgressBar(textVisible=False, maximum=self._count)
        self.progress.setValue(0)
        self.progress.setAccessibleName(say("story.slides.title"))
        self.cancel = button(say("save.cancel"), self._cancel)
        self._aside = WindowAside(home)
        self._aside.hide()
        self._printer = SlidePrinter(story, home.installers)
        self._pages = self._printer.print_to(path)
        self.words = Label(say("story.slides.progress", number=1, count=self._count))
        layout = column((self.picture, 1), row(self.words, (self.progress, 1), self.cancel), into=self)
        margin = px(20)
        layout.setContentsMargins(margin, margin, margin, margin)
        self.show()
        QTimer.singleShot(0, self, self._print_page)

    def _cancel(self) -> None:
        """Posing a page handles events, so this only asks for the end."""
        self._cancelled = True

    def closeEvent(self, event: QCloseEvent, /) -> None:
        self._cancel()
        event.ignore()

    def _print_page(self) -> None:
        notices = self._home.notices
        if self._cancelled:
            self._end()
            return
        try:
            picture = next(self._pages)
        except StopIteration:
            self._end()
            notices.show(say("story.slides.saved", file=str(self._path)), key="slides", seconds=12)
            return
        except SaveError as error:
            self._end()
            notices.show(str(error), key="slides", error=True)
            return
        except Exception:
            self._end()  # or the user's window would stay hidden
            raise
        if picture is not None:
            smooth = Qt.TransformationMode.SmoothTransformation
            picture.setDevicePixelRatio(1)
            scaled = picture.scaled(self.picture.size(), Qt.AspectRatioMode.KeepAspectRatio, smooth)
            self.picture.setPixmap(QPixmap.fromImage(scaled))
        done = self.progress.value() + 1
        self.progress.setValue(done)
        self.words.setText(say("story.slides.progress", number=min(done + 1, self._count), count=self._count))
        QTimer.singleShot(0, self, self._print_page)

    def _end(self) -> None:
        self._pages.close()
        self._printer.close()
        self._aside.bring_back()
        self.hide()
        self.deleteLater()
        self.ended.emit()
