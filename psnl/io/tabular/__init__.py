"""Text, workbooks and data frames as rows of cells, before anyone knows what they mean."""
