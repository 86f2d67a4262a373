"""Kernels that follow paths through sparse rows, and the code that shares out their work."""

__all__ = ["products", "sparse", "walk"]
