"""The Load page."""

__all__ = ["draft", "report", "sources"]
