"""Find the missing edges of an undirected weighted network."""

from psnl.version import __version__

__all__ = ["__version__"]
