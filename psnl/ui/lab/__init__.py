"""The Lab page, and what Predict and Explore show of lab results."""

__all__ = ["carrying", "common", "learning", "marks", "planning", "predict", "rates", "recording"]
