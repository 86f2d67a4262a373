"""Screens on disk, as plain arrays and JSON."""
