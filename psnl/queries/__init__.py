"""A question in, rows out: names, filters, rates and evidence."""

__all__ = [
    "candidates",
    "evidence",
    "kinds",
    "names",
    "newcomers",
    "partners",
    "question",
    "reasons",
    "table",
    "trust",
]
