"""Any network survives any format, and mangled bytes give a network or our own error."""

import contextlib
import io
import random
import string

import pytest
import scipy.io
import scipy.sparse as sp
from hypothesis import given, settings
from hypothesis import strategies as st

from psnl.errors import PsnlError
from psnl.io.nodes.lists import read_names, read_node_table, read_pairs
from psnl.io.read import read_quietly
from psnl.io.write import write_edges
from tests.io.files import PLAIN_WRITERS, WRITERS, adds_up, edges_of

LETTERS = "abNA01.-_ ,;|\"'#%&<>=/é蛋"
# A line that starts with # or % is a comment, and ids are trimmed.
names = st.text(LETTERS, min_size=1, max_size=6).map(lambda s: s.lstrip("#% ").strip()).filter(bool)
plain_names = st.text(string.ascii_uppercase + string.digits, max_size=5).map("G{}".format)
weights = st.floats(1e-20, 1e20).map(lambda weight: float(f"{weight:.12g}"))


def networks(names):
    pairs = st.lists(names, min_size=2, max_size=2, unique=True).map(lambda p: tuple(sorted(p)))
    return st.dictionaries(pairs, weights, min_size=1, max_size=8)


@pytest.mark.parametrize("kind", [*WRITERS, *PLAIN_WRITERS])
@settings(max_examples=20)
@given(data=st.data())
def test_a_network_survives_each_format(load, kind, data):
    edges = data.draw(networks(names if kind in WRITERS else plain_names))
    assert edges_of(load((WRITERS | PLAIN_WRITERS)[kind](edges))) == edges


@given(networks(st.integers(1, 30).map(str)))
def test_a_network_survives_matrix_market(load, edges):
    rows, columns = ([int(pair[end]) - 1 for pair in edges] for end in (0, 1))
    matrix = sp.coo_array((list(edges.values()), (rows, columns)), (30, 30))
    scipy.io.mmwrite(data := io.BytesIO(), matrix)
    assert edges_of(load(data.getvalue())) == edges


@pytest.mark.parametrize("letters", [LETTERS + "\t", LETTERS + "\n"], ids=["tab", "line break"])
@settings(max_examples=20)
@given(data=st.data())
def test_the_edges_that_inspect_writes_read_back(load, tmp_path, letters, data):
    edges = data.draw(networks(st.text(letters, min_size=1).map(str.strip).filter(bool)))
    write_edges(load(WRITERS["parquet"](edges)), tmp_path / "edges.tsv")
    assert edges_of(read_quietly(tmp_path / "edges.tsv")) == edges


def mangled(data, rng):
    data = bytearray(data)
    for _ in range(rng.randint(1, 4)):
        at, other = rng.randint(0, len(data)), rng.randint(0, len(data))
        pieces = [b"", rng.randbytes(1), data[other : other + 12], b"9" * 30]
        pieces += [bytes([rng.choice(b'\n\n\t\t ,,;"#%-.*[]<\0')])] * 4
        data[at : at + rng.choice([0, 1, 1, 7, 40, len(data)])] = rng.choice(pieces)
    return bytes(data)


SEEDS = {
    kind: writer({("GA", "GB"): 0.5, ("GA", "GC"): 2.0, ("GB", "GD"): 1.25})
    for kind, writer in (WRITERS | PLAIN_WRITERS).items()
} | {
    "lgl": b"# A\nB 0.5\nC 2\n# B\nD 1.25\n",
    "tuples": b"[('A', 'B', 0.5), ('A', 'C', 2),\n (1, 2, {'weight': 3})]",
    "edge_index": b"0,1,1,2,2,3\n1,0,2,1,3,2\n",
    "marked": b"Bait,Prey,label,year\nA,B,1,2001\nA,C,0,1999\n\nGene,Name\nA,x\n",
    "sif": b"A pp B C\nD\nB pd E\n",
    "mtx": b"%%MatrixMarket matrix coordinate real symmetric\n3 3 2\n2 1 0.5\n3 1 2\n",
    "dense": b"%%MatrixMarket matrix array real symmetric\n2 2\n0\n1\n0\n",
    "hippie": b"A_HUMAN\t1\tB_HUMAN\t2\t0.5\tx\nA_HUMAN\t1\tC_HUMAN\t3\t0.7\ty\n",
    "biogrid": b"1 11 12 5 6 - - A B - - Y2H physical Lee(2001) 1 9 8 Low 505 -\n".replace(
        b" ", b"\t"
    )
    * 2,
}


@pytest.mark.parametrize("kind", SEEDS)
@pytest.mark.slow
def test_mangled_bytes_give_a_network_or_one_line(save, kind):
    rng, outcomes = random.Random(kind), set()
    for attempt in range(60):
        path = save(mangled(SEEDS[kind], rng) if attempt else SEEDS[kind])
        try:
            outcomes.add(adds_up(read_quietly(path)).n_edges)
        except PsnlError as error:
            outcomes.add("refused")
            assert "\n" not in str(error)
        with contextlib.suppress(PsnlError):
            (read_pairs, read_names, read_node_table)[attempt % 3](path)
    assert len(outcomes) > 1
