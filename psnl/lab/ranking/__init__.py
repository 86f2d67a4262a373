"""The ranking after results, and an account of what they moved."""

__all__ = ["answers", "belief", "moves", "steering"]
