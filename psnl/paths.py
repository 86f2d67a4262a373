"""Where the dashboard's files and the user's data live."""

import os
from pathlib import Path

from platformdirs import user_data_path


def app_folder() -> Path:
    """The folder with app.py, pages and sample_data: inside a wheel, or else the checkout."""
    package = Path(__file__).resolve().parent
    return package / "_app" if (package / "_app").is_dir() else package.parent


def workspace_folder() -> Path:
    """The folder named by PSNL_WORKSPACE, or else the user's data folder."""
    chosen = os.environ.get("PSNL_WORKSPACE")
    return Path(chosen).expanduser() if chosen else user_data_path("psnl", appauthor=False)
