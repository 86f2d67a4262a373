"""The models that learn from features: the ranker, and the refiner of weights."""
