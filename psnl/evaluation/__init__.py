"""Metrics, tuning and the paper's protocol."""
