"""A small order file and a small basket to start from."""

from pathlib import Path

from engine.files.orders.order_words import NAMES
from engine.files.orders.reading import read_orders
from engine.files.orders.writing import write_orders
from engine.files.tables.export import Heading, write_table
from engine.files.tables.reading import table_of_text
from engine.model.prices import dollars
from resources import resource

_BASKET_HEADINGS: list[Heading] = [
    ("symbol", "text"),
    ("side", "text"),
    ("qty", "qty"),
    ("price", "price"),
    ("adv", "qty"),
    ("spread_bps", "number"),
    ("daily_volatility", "number"),
    ("beta", "number"),
]
_BASKET_ROWS = (
    ("ASPN", "buy", 40_000, dollars("31.20"), 1_400_000, 4, 1.6, 1.1),
    ("BIRK", "sell", 25_000, dollars("58.75"), 650_000, 5, 1.4, 0.8),
    ("CEDR", "buy", 60_000, dollars("7.45"), 300_000, 20, 3.0, 1.3),
    ("DUNE", "sell", 12_000, dollars("112.00"), None, None, None, None),
)


def write_template(path: Path) -> None:
    """Writes a sample order file that fills all six tiers, as CSV or xlsx by its suffix. Raises SaveError."""
    text = resource("templates", "orders.csv").read_text("utf-8")
    orders = read_orders(table_of_text(text, path.name, NAMES))
    write_orders(path, orders.commands)


def write_basket_template(path: Path) -> None:
    """Writes a sample basket of invented stocks. The last shows which figures may be blank. Raises SaveError."""
    write_table(path, _BASKET_HEADINGS, _BASKET_ROWS)
