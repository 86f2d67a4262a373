"""What the known edges say: neighbours, paths, modules and their terms, and matching networks."""
