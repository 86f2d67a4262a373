"""Text, workbooks and data frames as rows of cells, before anyone knows what they mean."""

__all__ = [
    "arrow",
    "delimited",
    "dialect",
    "frames",
    "grid",
    "header",
    "numbers",
    "records",
    "table",
    "vocabulary",
    "workbook",
]
