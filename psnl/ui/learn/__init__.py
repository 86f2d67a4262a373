"""The Learn page."""

__all__ = ["article"]
