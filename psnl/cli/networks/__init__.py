"""The commands that need no training: they fetch, read and explore a network."""
