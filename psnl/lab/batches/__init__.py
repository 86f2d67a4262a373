"""The next batch: its pairs, its controls, and its table."""

__all__ = ["batch", "planning", "practice"]
