"""Every number in the conduct rules. They are our assumption: UMIR 2.2 gives none."""

from fractions import Fraction

from engine.model.times import SECOND

LARGE_IN_TYPICAL_ORDERS = 5  # a large size is this many typical orders
TYPICAL_ORDER_BOARD_LOTS = 10  # a typical order, in a market with no simulated traders to set the scale

# Spoofing
MOSTLY_UNFILLED = Fraction(1, 2)  # an order is mostly unfilled if this much of its largest size never filled
LOPSIDED_MULTIPLE = 2  # shares in the book count if they are this many times the order that traded the other way

# Marking the close
MARKING_WINDOW = 60 * SECOND  # before the call
STAKE_MULTIPLE = 3  # the shares that gain from the move must be this many times those traded in the window
PACE_MULTIPLE = 3  # the pace in the window must be this many times the trader's earlier pace
LEAST_MOVE_TICKS = 1

# Odd lots
ODD_LOT_SHARE = Fraction(15, 100)  # of one's shares outside the call; the remainders of uneven slices come to less
OWN_QUOTE_BOARD_LOTS = 1  # odd lots filled at the trader's own quote must add up to this many board lots
