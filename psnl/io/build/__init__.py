"""From the rows that a reader found to a network, under the same rules for every format."""

__all__ = ["collect", "cutoff", "ids", "rules"]
