"""The PSNL model, its solvers and their kernels."""
