"""Tasks, scores, strategies and batches."""
