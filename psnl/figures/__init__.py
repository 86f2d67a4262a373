"""The pages' main figures, one call each, for notebooks and scripts.

Each gives a Plotly figure: a notebook shows it, `.update_layout(...)` changes it and
`.write_html(path)` saves it.

>>> import psnl
>>> psnl.figures.degrees("lesmis").layout.yaxis.title.text
'Nodes'
"""

from psnl.figures.of_models import comparison, embedding, training, tuning
from psnl.figures.of_networks import degrees, enrichment, neighbourhood, weights
from psnl.figures.of_rankings import evidence, scorecard

__all__ = [
    "comparison",
    "degrees",
    "embedding",
    "enrichment",
    "evidence",
    "neighbourhood",
    "scorecard",
    "training",
    "tuning",
    "weights",
]
