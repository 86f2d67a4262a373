"""Which format a file has, and a reader for each."""

__all__ = ["columns", "detect", "documents", "edge_table", "tables"]
