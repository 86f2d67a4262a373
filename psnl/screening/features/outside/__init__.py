"""Features from outside evidence. Each source says who is like whom, and the look-alikes vote."""

__all__ = ["hints", "likeness", "sequences", "terms", "voting"]
