"""Find the node that a user means: exactly with `Finder.find`, or as they type with `search`."""

from psnl.lookup.finder import Finder, Match, Status, finder_for
from psnl.lookup.search import Hit

__all__ = ["Finder", "Hit", "Match", "Status", "finder_for", "spellings"]
