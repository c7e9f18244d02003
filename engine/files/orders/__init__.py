"""Order files and TSX's imbalance lists."""
