"""What every page stands in: `with shell.page("Train"):`, then `need_network` or `need_run`."""

from psnl.ui.faults import fragment, guard
from psnl.ui.navigation import go, link
from psnl.ui.shell.frame import (
    actions,
    asset,
    empty_state,
    need_folder,
    need_network,
    need_run,
    page,
)

__all__ = [
    "actions",
    "asset",
    "empty_state",
    "fragment",
    "go",
    "guard",
    "link",
    "need_folder",
    "need_network",
    "need_run",
    "page",
    "sidebar",
]
