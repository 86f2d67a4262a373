"""The stored folder: its manifest, and writes that a crash cannot tear."""

__all__ = ["files", "fingerprint", "folder", "locks", "manifest"]
