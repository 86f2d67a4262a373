"""The Home page."""

__all__ = ["welcome", "work"]
