"""Order files, baskets and TSX's imbalance lists."""
