"""The models that learn from features: the perceptrons, and each ranking's formula."""

__all__ = ["additions", "examples", "formula", "lessons", "perceptron", "ranker"]
