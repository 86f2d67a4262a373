"""What describes a pair: the sources of features, and their kernels."""

__all__ = [
    "catalog",
    "factors",
    "folds",
    "neighbourhoods",
    "outside",
    "overlap",
    "sketch",
    "source",
    "topology",
    "weights",
]
