"""The Embeddings page."""

__all__ = ["factors", "node_map"]
