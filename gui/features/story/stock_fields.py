"""The two fields that name one's own stock."""

from PySide6.QtWidgets import QLineEdit, QWidget

from engine.files.faults import BadValue
from engine.teaching.stories.own_stock import OwnStock, checked_price, read_stock_name
from engine.words import say, tell
from gui.widgets.basics import row
from gui.widgets.fields import BadField, Field


class StockFields(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.name = QLineEdit(placeholderText=say("story.stock.optional"))
        self.price = QLineEdit(placeholderText=say("story.stock.optional"))
        self._name_field = Field(say("story.stock.name"), say("story.stock.name_tip"), self.name)
        self._price_field = Field(say("story.stock.price"), say("story.stock.price_tip"), self.price)
        row(self._name_field, self._price_field, into=self)

    def stock(self) -> OwnStock:
        """Raises BadField."""
        price = self._price_field.price(needed=False)
        name = self.name.text().strip()
        field = self._name_field
        try:
            symbol = read_stock_name(name) if name else None
            field = self._price_field
            return OwnStock(symbol, None if price is None else checked_price(price))
        except BadValue as error:
            raise BadField(say("file.fault", place=field.title.text(), cause=tell(error.cause))) from None
