"""A job on a page: its progress, Stop and Resume, and its curves as they grow."""

from psnl.ui.jobs.following import badge, doing, follow, progress

__all__ = ["badge", "curves", "doing", "follow", "progress"]
