"""What the dealers have sold in the book, and how wary one-way flow makes them. That is what haste costs."""

from engine.exchange.public import PublicView
from engine.model.commands import SIGN
from engine.model.times import SECOND, Time
from engine.simulation.stock import Stock

_MEMORY = 200 * SECOND  # about how long recent flow takes to fade
_ORDINARY_FLOW = 3.5  # typical orders, net, that barely make them wary
_MOST_WARINESS = 0.2  # of the price
_CHOSEN_DISCOUNT = 0.6  # a trade that their own new quote caused alarms them less, by this share


class Sales:
    """The net shares that the dealers have sold in the book: in all, and lately."""

    def __init__(self, stock: Stock) -> None:
        self.in_all = 0
        self.in_odd_lots = 0  # the odd-lot dealer is one of them, so its fills are their own
        self._stock = stock
        self._lately = 0.0
        self._odd_lots_known = 0
        self._fills_known = 0
        self._learned_at: Time = 0

    @property
    def wariness(self) -> float:
        """How far the market makers back away, as a share of the price.

        It is positive after others' buying, and fades with time.
        """
        sold = self._lately
        ordinary = _ORDINARY_FLOW * max(self._stock.typical_order, self._stock.lot)
        # Almost none of a small flow counts as unusual, and almost all of a large one.
        unusual = sold * sold * sold / (sold * sold + ordinary * ordinary)
        return max(-_MOST_WARINESS, min(_MOST_WARINESS, self._stock.haste(unusual)))

    def learn_from_fills(self, view: PublicView) -> None:
        """Takes in the market makers' new fills."""
        new_fills = view.fills[self._fills_known :]
        sold = self.in_odd_lots - self._odd_lots_known
        sold_by_choice = 0  # sold by new quotes that traded as soon as they were sent
        for fill in new_fills:
            bought = SIGN[fill.side] * fill.qty
            sold -= bought
            if fill.time == self._learned_at:
                sold_by_choice -= bought
        self.in_all += sold
        faded = self._lately / (1 + (view.time - self._learned_at) / _MEMORY)
        self._lately = faded + sold - sold_by_choice * _CHOSEN_DISCOUNT
        self._fills_known = len(view.fills)
        self._odd_lots_known = self.in_odd_lots
        self._learned_at = view.time
