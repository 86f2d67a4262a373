"""Terms on nodes, in every format, and the ontology above them."""

__all__ = ["ancestors", "formats", "pooling", "tags", "titles"]
