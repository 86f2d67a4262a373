"""The Predict page."""

__all__ = ["page"]
