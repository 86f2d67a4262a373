"""Formats that describe a whole graph, and so have no columns to choose from."""

__all__ = ["graphs", "json_graphs", "matrix_market", "text_graphs", "tuples", "xml_graphs"]
