"""The imbalance, the closing price and the allocation, as pure functions."""
