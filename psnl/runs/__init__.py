"""Run folders, the pipeline that fills them, and the jobs that run it."""

__all__ = [
    "comparison",
    "exploring",
    "jobs",
    "lab",
    "loading",
    "maps",
    "modules",
    "options",
    "overlay",
    "run",
    "shortlist",
    "store",
    "training",
    "workspace",
]
