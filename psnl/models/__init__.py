"""PSNL and its rivals, behind one interface."""

__all__ = ["base", "catalog", "checks", "floors", "iteration", "numerics", "pairs", "psnl", "space"]
