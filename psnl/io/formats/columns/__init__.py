"""Which column of a table is which: the user's choice, else by title, else by content."""

from psnl.io.formats.columns.ends import choose_ends, joined_column
from psnl.io.formats.columns.kinds import is_index, named
from psnl.io.formats.columns.marks import choose_label, choose_year
from psnl.io.formats.columns.weight import attribute_weight, choose_weight, number_columns

__all__ = [
    "attribute_weight",
    "channels",
    "choose_ends",
    "choose_label",
    "choose_weight",
    "choose_year",
    "ends",
    "is_index",
    "joined_column",
    "kinds",
    "marks",
    "named",
    "number_columns",
]
