"""The Compare page."""

__all__ = ["results", "setup"]
