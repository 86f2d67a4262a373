"""Any bytes give a result or one clear line."""

import random
import tracemalloc

import pytest

from psnl.errors import PsnlError
from psnl.io.outside import guess_role
from tests.io.outside.evidence import OBO, gaf

SEEDS = {
    "GAF": ("terms", gaf("P04637 TP53 GO:0000002 synonyms=a|b", "P00001 NEW1 GO:0000003")),
    "GMT": ("terms", "a (GO:0000001)\thttp://x\tTP53\tATM\tNEW1\nb\t\tMDM2\tTP53\n"),
    "STRING": ("terms", "#string_protein_id\tcategory\tterm\tdescription\n1.TP53\tPfam\tPF1\tx\n"),
    "portal": (
        "terms",
        "Complex ac\tRecommended name\tIdentifiers (and stoichiometry) of molecules in complex\n"
        "CPX-1\tOne\tTP53(1)|CPX-2(1)\nCPX-2\tTwo\t[ATM,MDM2](0)|CPX-1(1)\n",
    ),
    "table": ("terms", "gene,name,term,evidence\nTP53,p53,a;b,IDA\nATM,atm,b,IPI\nMDM2,m,a,IEA\n"),
    "pairs": ("terms", "TP53\ta\nATM;MDM2\tb\nNEW1\tb\n"),
    "OBO": ("ontology", OBO),
    "FASTA": ("sequences", ">sp|P04637|P53_X A OS=X GN=TP53\nMEEP\nQSD\n>ATM x\nMK\n>a|NEW1\nML\n"),
}
PIECES = [bytes([byte]) for byte in b'\t\n\r,;|>![]()"\\#: -\0\xff\xc3'] + [
    b"TP53",
    b"0",
    b"\xc2\x85",
]
ROUNDS = 60


def damaged(data, dice):
    if dice.random() < 0.05:
        return dice.randbytes(dice.randrange(200))
    for _ in range(dice.randint(1, 6)):
        at, other = dice.randint(0, len(data)), dice.randint(0, len(data))
        piece = dice.choice(
            [b"", dice.choice(PIECES) * dice.choice([1, 1, 3]), data[other : other + 30]]
        )
        data = data[:at] + piece + data[at + dice.choice([0, 0, 1, 8, 60]) :]
    return data


def survives(genes, add, save, role, data):
    path = save(data)
    guess_role(path)
    try:
        network = add(genes, **{"terms": {"TP53": "GO:0000003"}, role: path})
    except PsnlError as error:
        assert len(str(error).splitlines()) == 1 and len(str(error)) < 600
        return False
    assert all(len(line) < 900 for each in network.outside.receipts for line in each.remarks)
    return True


@pytest.mark.parametrize("kind", SEEDS)
def test_a_damaged_file(genes, add, save, kind):
    (role, text), dice = SEEDS[kind], random.Random(kind)
    outcomes = {
        survives(genes, add, save, role, damaged(text.encode(), dice)) for _ in range(ROUNDS)
    }
    assert outcomes == {True, False}


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["GMT", "portal", "pairs", "OBO", "FASTA"])
def test_long_runs_of_one_sign_take_little_memory(genes, add, save, kind):
    role, text = SEEDS[kind]
    tracemalloc.start()
    try:
        for sign in " >|a":
            middle = len(text) - 8
            survives(genes, add, save, role, text[:middle] + sign * 50_000 + text[middle:])
        assert tracemalloc.get_traced_memory()[1] < 100 << 20
    finally:
        tracemalloc.stop()
