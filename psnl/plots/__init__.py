"""Data in, Plotly figure out."""

__all__ = [
    "comparison",
    "enrichment",
    "evidence",
    "graph",
    "lab",
    "lesson",
    "maps",
    "network",
    "screening",
    "theme",
    "training",
    "tuning",
]
