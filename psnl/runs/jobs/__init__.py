"""Work in child processes: the queue, progress, Stop."""
