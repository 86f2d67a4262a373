"""The Lab page, and what Predict and Explore show of lab results."""
