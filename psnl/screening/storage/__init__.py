"""Screens on disk, as plain arrays and JSON."""

__all__ = ["drafts", "screens"]
