"""A small order file to start from. It uses the usual columns, and fills all six tiers."""

from pathlib import Path

from engine.files.orders.order_words import NAMES
from engine.files.orders.reading import read_orders
from engine.files.orders.writing import write_orders
from engine.files.tables.reading import table_of_text
from resources import resource


def write_template(path: Path) -> None:
    """As CSV or xlsx, by the name. Raises SaveError."""
    text = resource("templates", "orders.csv").read_text("utf-8")
    write_orders(path, read_orders(table_of_text(text, path.name, NAMES)).commands)
