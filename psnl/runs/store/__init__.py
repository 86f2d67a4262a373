"""The stored folder: its manifest, and writes that a crash cannot tear."""
