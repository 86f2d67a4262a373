"""The simple rules that every ranking is measured against."""

__all__ = ["paths", "rule", "tables"]
