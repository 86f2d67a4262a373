"""The Tune page."""

__all__ = ["search"]
