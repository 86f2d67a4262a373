"""Choose a model's settings with TPE."""

__all__ = ["importance", "sampling", "search", "tpe", "trial"]
