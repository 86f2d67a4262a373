"""What the pages share. The only Streamlit code in the package."""

__all__ = [
    "compare",
    "embeddings",
    "explore",
    "home",
    "jobs",
    "lab",
    "learn",
    "libraries",
    "load",
    "predict",
    "session",
    "shell",
    "train",
    "tune",
]
