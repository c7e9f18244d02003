"""The clock, the simulated traders, the run and its rewind."""
