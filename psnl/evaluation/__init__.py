"""Metrics, tuning and the paper's protocol."""

__all__ = ["embedding", "hiding", "lesson", "protocol", "scores", "tuning"]
