"""The simple rules that every ranking is measured against."""
