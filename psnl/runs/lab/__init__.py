"""A run's lab results: where they are kept, and the run as they have changed it."""

from psnl.runs.lab.lab import Lab
from psnl.runs.lab.views import answer, findings_of, results_key, steered

__all__ = ["Lab", "answer", "carrying", "findings_of", "results_key", "steered", "store", "views"]
