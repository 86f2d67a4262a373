"""Who is looking, and at which run or network."""

from psnl.ui.session.choice import (
    choose_network,
    choose_nothing,
    choose_run,
    current_folder,
    current_network,
    current_run,
    current_run_folder,
    follow_url,
    run_key,
    turns,
    url_parameters,
    workspace,
)
from psnl.ui.session.visitors import is_local, owner

__all__ = [
    "choose_network",
    "choose_nothing",
    "choose_run",
    "current_folder",
    "current_network",
    "current_run",
    "current_run_folder",
    "follow_url",
    "is_local",
    "owner",
    "run_key",
    "turns",
    "url_parameters",
    "visitors",
    "workspace",
]
