"""Speed, measured against its targets: `python -m tests.benchmarks`. These are not tests, and pytest skips them."""
