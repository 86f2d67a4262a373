"""What the known edges say: neighbours, paths, modules and their terms, and matching networks."""

__all__ = [
    "clustering",
    "components",
    "enrichment",
    "matching",
    "modules",
    "naming",
    "neighbours",
    "paths",
]
