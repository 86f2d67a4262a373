"""The next batch: its pairs, its controls, and its table."""
