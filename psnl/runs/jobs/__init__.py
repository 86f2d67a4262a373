"""Work in child processes: the queue, progress, Stop."""

__all__ = ["countdown", "launch", "status", "worker"]
