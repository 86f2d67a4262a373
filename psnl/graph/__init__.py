"""What the known edges say: neighbours, paths, components, and one network's nodes in another."""
