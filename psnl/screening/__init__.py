"""Which absent edges exist, how strong they are, and how far to trust the list."""

__all__ = [
    "features",
    "fitting",
    "graph",
    "newcomers",
    "paths",
    "rankings",
    "scorecard",
    "screen",
    "storage",
    "work",
]
