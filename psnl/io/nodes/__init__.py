"""The small files beside a network: node tables, lists of names, and pairs."""

__all__ = ["lists", "names", "node_table", "opening", "pairs"]
