"""What the lab found: read from tables, kept in a notebook, and counted."""
