"""Formats that describe a whole graph, and so have no columns to choose from."""
