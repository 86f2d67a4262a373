"""Downloads from STRING."""
