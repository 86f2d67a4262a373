"""The paper's protocol for comparing weight models."""

__all__ = ["folds", "plan", "results"]
