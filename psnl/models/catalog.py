"""Every weight model, by the key that `psnl compare` knows it by."""

from __future__ import annotations

from psnl.models.base import Model
from psnl.models.floors import Biases, Mean
from psnl.models.psnl.model import PSNL
from psnl.models.rivals.autorec import AutoRec
from psnl.models.rivals.lightgcn import LightGCN
from psnl.models.rivals.nlf import NIR, NLF
from psnl.models.rivals.nmfc import NMFC
from psnl.models.rivals.snmf import GSNMF, BetaSNMF

MODELS: dict[str, type[Model]] = {
    model.key: model
    for model in (PSNL, NMFC, NIR, NLF, BetaSNMF, GSNMF, LightGCN, AutoRec, Mean, Biases)
}
