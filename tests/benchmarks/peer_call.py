"""edumatcher's call on an order file. Run by the peers' Python; prints its best seconds and its volume."""

import csv
import gc
import sys
import time

from edumatcher.engine.auction import compute_equilibrium, execute_uncross
from edumatcher.engine.order_book import OrderBook
from edumatcher.models.order import Order, OrderType, Side
from edumatcher.models.trade import set_run_seq

set_run_seq(1)
best = float("inf")
for _ in range(3):
    book = OrderBook("ABC")
    with open(sys.argv[1], newline="") as file:  # noqa: PTH123
        for row in csv.DictReader(file):
            buying = row["side"] == "buy"
            # It has no MOC order, so those get a limit that always trades.
            cents = round(float(row["price"]) * 100) if row["price"] else 10_000 if buying else 1
            side = Side.BUY if buying else Side.SELL
            order = Order.create("ABC", side, OrderType.LIMIT, int(row["qty"]), row["broker"], price_ticks=cents)
            book.process(order, match=False)
    gc.collect()
    started = time.perf_counter()
    trades, _ = execute_uncross(book, compute_equilibrium(book).eq_price)
    best = min(best, time.perf_counter() - started)
print(best, sum(trade.quantity for trade in trades))
