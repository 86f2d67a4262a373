"""Choose a model's settings with TPE."""
