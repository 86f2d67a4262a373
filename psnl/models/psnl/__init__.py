"""The PSNL model, its solvers and their kernels."""

__all__ = ["model", "stored"]
