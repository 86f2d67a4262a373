"""Fit a screen: a draft from the edges alone, then PSNL, outside evidence and a scorecard."""

__all__ = ["drafting", "finishing", "replay", "weights"]
