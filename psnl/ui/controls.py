"""What each flag is called on a page. Messages and the controls themselves take it from here."""

from __future__ import annotations

from psnl.errors import reword

LABELS = {
    "source": "Source column",
    "target": "Target column",
    "weight": "Weight column",
    "year": "Year column",
    "label": "Yes/no column",
    "column": "Column",
    "names-column": "Column of nodes",
    "names-shown": "Names to show",
    "names-header-row": "Header row",
    "min-weight": "Cutoff",
    "duplicates": "Duplicate pairs",
    "negative": "Negative weights",
    "channels": "Evidence to use",
    "part": "Sheet or file",
    "header": "Header row",
    "header-row": "Header row",
    "no-header": "Header row: None",
    "layout": "Each row is",
    "decimal": "Decimal mark",
    "encoding": "Encoding",
    "organism": "Organism",
    "interaction-type": "Interaction type",
    "system": "Experimental system",
    "rank": "Factors (f)",
    "trials": "Tuning trials",
    "iterations": "Most iterations",
    "stop-rule": "End a fit on",
    "no-refit": "Refit on all edges after scoring",
    "top": "Rows",
    "node": "One node",
    "nodes": "A list",
    "pairs": "Given pairs",
    "within": "Within the list",
    "by": "Rows",
    "exclude": "Leave out",
    "against": "Second network",
    "ranking": "Rank by",
    "max-weight": "Largest estimated weight",
    "min-degree": "Hide nodes with fewer partners than",
    "max-degree": "Hide hubs with more partners than",
    "term": "Only nodes with a term",
    "exclude-term": "No nodes with a term",
    "per-node": "Most rows for each node",
    "result": "Result column",
    "set-aside": "Lab > What changed > Set aside",
    "size": "Wells",
    "max-proteins": "Most proteins",
    "skip-waiting": "Leave out pairs that await results",
    "max-length": "Most residues of a pair",
}
OPTIONS = {
    "duplicates": {"max": "Take the largest", "mean": "Mean", "sum": "Sum"},
    "negative": {"refuse": "Refuse", "drop": "Drop", "abs": "Take their size"},
    "decimal": {"point": "Point", "comma": "Comma"},
    "layout": {
        "edges": "One edge",
        "matrix": "A row of a matrix",
        "sif": "Node, relation, partners",
        "neighbours": "A node and its neighbours",
        "columns": "All sources, then all targets",
    },
    "weight": {"none": "No weight"},
    "label": {"none": "None"},
    "year": {"none": "None"},
    "names-header-row": {"0": "None"},
    "by": {"partner": "Partners"},
}
_FILES = {
    "names": "a names file",
    "terms": "a terms file",
    "ontology": "an ontology file",
    "sequences": "a sequences file",
    "with": "a hint network",
    "merge": "a network to merge",
    "earlier": "an earlier release",
}
_ON_PREDICT = {"min-weight": "Least estimated weight"}


def label_of(option: str) -> str:
    """The label of an option's control. It may be spelt as a flag or as an argument."""
    flag = option.replace("_", "-")
    return LABELS.get(flag, flag.replace("-", " ").capitalize())


def in_controls(message: str, page: str = "Load") -> str:
    """A message with a page's controls for its flags: `--min-weight` becomes “Cutoff”."""

    def control(flag: str, value: str | None) -> str:
        if flag in _FILES:
            return _FILES[flag] + " (added on the Load page)" * (page != "Load")
        label = _ON_PREDICT[flag] if page == "Predict" and flag in _ON_PREDICT else label_of(flag)
        if value is None:
            return f"“{label}”"
        return f"“{label}: {OPTIONS.get(flag, {}).get(value, value)}”"

    return reword(message, control)
