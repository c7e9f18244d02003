"""What the user is pointing at or asking about, which several panels show together."""

from PySide6.QtCore import QObject, Signal

from engine.analysis.explaining import Selection
from engine.analysis.preview import Preview
from engine.analysis.working import Subject
from engine.model.prices import Price


class Focus(QObject):
    selected = Signal(object)  # a Selection
    previewed = Signal()
    studied = Signal()  # the worked table and the curves show another price's book, or mark another price

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._selection: Selection | None = None
        self._preview: Preview | None = None
        self._subject: Subject = "close"
        self._marked: Price | None = None
        self._table_on_show = False

    # Asking why

    @property
    def selection(self) -> Selection | None:
        return self._selection

    def select(self, selection: Selection) -> None:
        self._selection = selection
        self.selected.emit(selection)

    def deselect(self) -> None:
        self._selection = None

    # The order in the ticket

    @property
    def preview(self) -> Preview | None:
        return self._preview

    def show_preview(self, preview: Preview | None) -> None:
        self._preview = preview
        self.previewed.emit()

    def drop_preview(self) -> None:
        """Clears the preview with no signal, for when everything is about to be redrawn anyway."""
        self._preview = None

    # The worked table and the curves

    @property
    def subject(self) -> Subject:
        """The price whose book the worked table and the curves show."""
        return self._subject

    @property
    def marked(self) -> Price | None:
        return self._marked

    @property
    def table_on_show(self) -> bool:
        return self._table_on_show

    def study(self, subject: Subject, marked: Price | None = None) -> None:
        if subject != self._subject or marked != self._marked:
            self._subject = subject
            self._marked = marked
            self.studied.emit()

    def set_table_on_show(self, on_show: bool) -> None:
        self._table_on_show = on_show

    def leave_symbol(self) -> None:
        """Forgets the selection and the marked price, which mean nothing in another symbol's day."""
        self._selection = None
        self._marked = None
