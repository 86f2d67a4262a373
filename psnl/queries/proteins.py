"""Whether a network is one of proteins, and so whether the public record concerns it."""

from __future__ import annotations

import re

import numpy as np

from psnl.network import Network

_JUDGED = 2_000  # names
_DATABASES = ("STRING", "BioGRID", "PSI-MITAB", "HIPPIE")
_TITLE = re.compile(
    r"(?<![a-z])(protein|gene(?!r)|interactor|uniprot|entrez|ensembl|orf|hgnc|bait)", re.I
)
_ID = re.compile(
    r"""
    (sp|tr)\|.+ | uniprotkb:.+
    | ([OPQ]\d[A-Z0-9]{3}\d | [A-NR-Z]\d([A-Z][A-Z0-9]{2}\d){1,2}) (-\d+)?  # UniProt
    | [A-Z0-9]{1,10}_(HUMAN|MOUSE|RAT|YEAST|SCHPO|ECOLI|DROME|CAEEL|ARATH|DANRE)
    | ENS[A-Z]*[GPT]\d{11}(\.\d+)? | [NXWY]P_\d+(\.\d+)? | (HGNC|MGI|SGD):\w+ | DIP-\d+N
    | Y[A-P][LR]\d{3}[WC](-[A-Z])? | SP[ABC]\w+\.\d+c? | (?i:AT[1-5CM]G\d{5})(\.\d+)?
    | FB(gn|pp)\d{7} | WBGene\d{8} | PF3D7_\d+ | Rv\d{4}c?
    """,
    re.VERBOSE,
)
_STRING_ID = re.compile(r"[1-9]\d{3,7}\.(?=[\w.-]*[A-Za-z])(?=[\w.-]*\d)[\w.-]{4,}")
_SYMBOL = re.compile(r"[A-Za-z][A-Za-z0-9.-]{1,11}")
# Large families of genes, as the symbols of animals, fungi, plants and bacteria begin.
_FAMILIES = """
    abc actr akt anapc arf arhgap arp atf atg atp bcl brca bub casp ccdc ccn cct cdc cdk cdkn cenp
    clb cln cops cox cpsf csnk cul cyp ddx dhx dnaj dusp e2f eif ercc erg exosc fbx fgf fox gtf hdac
    hnrnp hox hsp igf il irf itg jak kif krt let lin lsm map mapk mcm med mlh mrpl mrps msh myo nduf
    nfkb nop nup orc pex pik polr ppp prk prp psm ptp rab rad rbm rfc rnf rpa rpb rpl rpn rps rpt
    rrp sec sf3 slc smad smarc smc snr snx spt srsf stat stx taf tgf tlr tmem tnf tp5 traf trim tub
    ube unc usp utp vps wdr wnt znf
"""
_FAMILY = re.compile(rf"({'|'.join(_FAMILIES.split())})[a-z]{{0,2}}-?\d", re.I)
_BACTERIAL = re.compile(r"([a-z]{3})[A-Z]\d?")


def is_of_proteins(network: Network) -> bool:
    """By its evidence, the database that it is from, its columns' titles, or most of its names."""
    if "_of_proteins" not in vars(network):
        vars(network)["_of_proteins"] = _said_to_be(network) or _named_so(network)
    return vars(network)["_of_proteins"]


def _said_to_be(network: Network) -> bool:
    outside, receipt, size = network.outside, network.receipt, network.n_nodes
    if outside is not None:
        known = [
            each[:size] != ""
            for each in (outside.sequences, outside.accessions)
            if each is not None
        ]
        if outside.terms is not None:
            from_go = np.array([term.startswith("GO:") for term in outside.terms.ids], bool)
            known.append((outside.terms.members @ from_go)[:size])
        if any(each.mean() > 0.5 for each in known):
            return True
    if receipt is None:
        return False
    titles = [receipt.columns.get(end, "") for end in ("source", "target")]
    titled = all(_TITLE.search(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", title)) for title in titles)
    return titled or receipt.format.startswith(_DATABASES) or titles == ["bait", "prey"]


def _named_so(network: Network) -> bool:
    step = network.n_nodes // _JUDGED + 1
    for texts in (network.nodes.ids, network.nodes.labels):
        names = texts[::step].tolist()
        # Accessions are far apart; P00001, P00002 and so on number something else.
        ids = sorted(name for name in names if _ID.fullmatch(name) or _STRING_ID.fullmatch(name))
        if 2 * len(ids) > len(names) and not _serial(ids):
            return True
        symbols = [name for name in names if _SYMBOL.fullmatch(name)]
        families = [found[1].lower() for name in symbols if (found := _FAMILY.match(name))]
        if 2 * len(symbols) > len(names) and _varied(families, 0.04 * len(names)):
            return True
        operons = [found[1] for name in names if (found := _BACTERIAL.fullmatch(name))]
        if _varied(operons, 0.5 * len(names)):
            return True
    return False


def _varied(stems: list[str], least: float) -> bool:
    return len(stems) >= least and len(set(stems)) >= 4


def _serial(ids: list[str]) -> bool:
    numbers = [int(name[1:]) for name in ids if re.fullmatch(r"[OPQ]\d{5}", name)]
    return len(numbers) == len(ids) and len({name[0] for name in ids}) == 1
