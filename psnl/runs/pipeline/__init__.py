"""The main job, for pages and commands alike."""

from psnl.runs.pipeline.job import execute

__all__ = ["execute"]
