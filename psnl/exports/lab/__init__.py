"""A batch as files: its workbook for the bench, and inputs for structure prediction."""

__all__ = ["files", "structures"]
