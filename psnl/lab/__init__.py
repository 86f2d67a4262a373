"""The loop with the lab: results, what they teach the ranking, and the next batch."""

__all__ = ["batches", "ranking", "results"]
