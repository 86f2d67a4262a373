"""The models that learn from features: the ranker, and the refiner of weights."""

__all__ = ["additions", "examples", "formula", "lessons", "perceptron", "ranker"]
