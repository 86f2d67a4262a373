"""Commands: arguments in, one call, text out."""

__all__ = ["main"]
