"""Downloads from STRING."""

__all__ = ["fetch", "organisms", "releases"]
