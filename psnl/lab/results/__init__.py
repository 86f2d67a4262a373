"""What the lab found: read from tables, kept in a notebook, and counted."""

__all__ = [
    "columns",
    "listing",
    "notebook",
    "outcomes",
    "record",
    "recording",
    "sheets",
    "spellings",
    "stored",
]
