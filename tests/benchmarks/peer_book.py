"""lightmatchingengine on an order file. Run by the peers' Python; prints the volume traded."""

import csv
import sys

from lightmatchingengine.lightmatchingengine import LightMatchingEngine, Side

engine, ids, volume = LightMatchingEngine(), {}, 0
with open(sys.argv[1], newline="") as file:  # noqa: PTH123
    for row in csv.DictReader(file):
        if row["action"] == "cancel":
            engine.cancel_order(ids[row["id"]], row["symbol"])
        else:
            side = Side.BUY if row["side"] == "buy" else Side.SELL
            order, _ = engine.add_order(row["symbol"], float(row["price"]), int(row["qty"]), side)
            ids[row["id"]] = order.order_id
            volume += order.cum_qty
print(volume)
