"""Every number in the conduct rules. They are our assumption: UMIR 2.2 gives none."""

from fractions import Fraction

from engine.model.times import SECOND

LARGE_IN_TYPICAL_ORDERS = 5

# Spoofing
MOSTLY_UNFILLED = Fraction(1, 2)  # of an order's largest size, or more
LOPSIDED_MULTIPLE = 2  # shown in the book, against the size of the order that traded the other way

# Marking the close
MARKING_WINDOW = 60 * SECOND  # before the call
STAKE_MULTIPLE = 3  # shares that gain from the move, against those traded in the window
PACE_MULTIPLE = 3  # the pace in the window, against one's earlier pace
LEAST_MOVE_TICKS = 1

# Odd lots
ODD_LOT_SHARE = Fraction(15, 100)  # of one's shares outside the call; the remainders of uneven slices come to less
OWN_QUOTE_BOARD_LOTS = 1  # in odd lots, at a quote of one's own
