"""Files for other people and other programs."""

__all__ = ["candidates", "cells", "comparison", "files", "lab", "scorecard", "shortlist"]
