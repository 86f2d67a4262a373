"""A loaded network's files and reading choices: how it is made of them, and kept with them."""

__all__ = ["building", "keeping", "node_tables", "recipe", "roles"]
