"""The Train page."""

__all__ = ["form", "scores"]
