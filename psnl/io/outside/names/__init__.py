"""Which node a name in an outside file means."""

__all__ = ["accessions", "directory", "receipts", "records"]
