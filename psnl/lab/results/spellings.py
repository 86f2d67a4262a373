"""How labs write their results, and what they call the columns."""

from __future__ import annotations

import re
import unicodedata
from typing import Literal

from psnl.io.tabular import vocabulary
from psnl.lab.results.notebook import Call

Reading = Call | Literal["untested"]

_WORDS: dict[Reading, str] = {
    "positive": "positive|pos|p|yes|y|true|t|hit|detected|confirmed|validated|interacts|interacting"
    "|interaction|binds|binding|bound|growth|strong|weak|weak positive|strong positive"
    "|+|++|+++|++++|+ve|✓|✔|ja|oui|wahr|vrai|positiv|positif",
    "negative": "negative|neg|n|no|false|f|miss|no hit|not detected|undetected|not confirmed"
    "|no interaction|non-interacting|no binding|not bound|no growth|-|--|-ve|✗|✘"
    "|nein|non|falsch|faux|negativ|négatif",
    "unclear": "unclear|inconclusive|ambiguous|uncertain|unsure|unknown|undetermined|indeterminate"
    "|equivocal|borderline|maybe|failed|invalid|autoactivator|auto-activator|autoactive"
    "|?|+/-|-/+|+-|±|nd|n.d.|n.d|n/d|not determined",
    "untested": "|na|n/a|n.a.|#n/a|<na>|nan|null|nt|n.t.|not tested|untested|not done|pending|tbd",
}
_READINGS = {word: reading for reading, words in _WORDS.items() for word in words.split("|")}
_DASHES = str.maketrans("−–—‐‑_", "----- ")

# Keys of titles, in order of preference.
TITLES = {
    "result": "result results labresult testresult assayresult outcome call verdict positive hit "
    "interacts interaction validated detected",
    "score": "score labscore value signal readout ratio nlr intensity zscore foldchange",
    "assay": "assay assays assaytype assayname method technique experiment",
    "replicate": "replicate rep replica repeat",
    "date": "date testdate datetested testedon day",
    "note": "note notes comment comments remark remarks",
    "computed": "computed",
    "role": "role control controltype",
    "batch": "batch",
}
REPLICATE = re.compile(r"(?:result|outcome|rep|replicate|resultrep)(\d+)")
COMPUTED_SCORE = re.compile(r"iptm|pdockq|ipsae|plddt|rankingconfidence|rankingscore")
COMPUTED_ASSAY = re.compile(
    r"alphafold|colabfold|rosettafold|iptm|pdockq|ipsae|insilico|docking|^(af[23m]|boltz|chai)"
)
_CONTROL = re.compile(r"(pos|neg)(itive|ative)?(control|ctrl)?|[pr]rs|control|ctrl|yes|true|1")


def reading_of(cell: str) -> Reading | None:
    """What a cell says in words or signs. None for a number, or for anything else."""
    text = unicodedata.normalize("NFKC", cell).translate(_DASHES).casefold().removeprefix("'")
    return _READINGS.get(" ".join(text.split()))


def call_of(cell: str) -> Reading | None:
    """As `reading_of`, where 1 and 0 are no measurements."""
    return "positive" if cell == "1" else "negative" if cell == "0" else reading_of(cell)


def control_in(cell: str) -> str:
    """A cell of a column of roles as "positive", "negative", "control" for either, or ""."""
    if not _CONTROL.fullmatch(key := vocabulary.key(cell)):
        return ""
    return {"p": "positive", "n": "negative", "r": "negative"}.get(key[0], "control")
