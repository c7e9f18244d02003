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

# Prearranged trading. In a lap, each seat of a pair or a ring sells to the next
LEAST_LAPS = 4
LEAST_LARGE_LAPS = 3  # if a large size goes round in each, on average
CHURN_IN_LARGE_SIZES = 40  # so many shares going round need no other sign: about a tenth of a day's volume
OWN_CIRCLE_SHARE = Fraction(1, 2)  # of a seat's shares. To hide among more, it would pay more spread than it gains
LIKE_SIZE = Fraction(3, 4)  # two sizes are alike if the smaller is this much of the larger
MANY_LAPS = 15
PROMPT_RETURN = 15 * SECOND  # from one pass to the next
FRESH_ORDER = 5 * SECOND  # from a resting order's entry to its trade
NEARLY_ALL = Fraction(9, 10)
