"""What describes a pair: the sources of features, and their kernels."""

__all__ = [
    "catalog",
    "factors",
    "neighbourhoods",
    "outside",
    "overlap",
    "source",
    "topology",
    "weights",
]
