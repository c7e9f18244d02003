"""A strategy's desk, the driver that trades it, batches and their workers."""
