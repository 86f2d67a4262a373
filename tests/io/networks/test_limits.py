"""Files made to exhaust memory are refused, in a process that has little of it and little time."""

import bz2
import gzip
import io
import json
import os
import struct
import subprocess
import sys
import tarfile
import zipfile

import pytest

from psnl import limits
from psnl.errors import PsnlError
from tests.io.files import workbook, zipped

ROWS = b"A,B,1\n" * (1 << 20)
ENTITIES = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(10))

# The cap is on what is allocated after the imports, whose own address space varies by machine.
CAPPED = """
import json, resource, sys
from psnl.cli.main import run
run(["inspect", sys.argv[1]])
with open("/proc/self/statm") as sizes:
    cap = int(sizes.read().split()[0]) * resource.getpagesize() + (500 << 20)
resource.setrlimit(resource.RLIMIT_AS, (cap, cap))
resource.setrlimit(resource.RLIMIT_CPU, (60, 60))
print(json.dumps([run(["inspect", path]) for path in sys.argv[2:]]))
"""


def rewritten(book, change):
    with zipfile.ZipFile(io.BytesIO(book)) as archive:
        return zipped(**{name: change(archive.read(name)) for name in archive.namelist()})


def claiming_gigabytes(book):
    """A workbook whose directory gives its last member 4 GB."""
    data = bytearray(book)
    struct.pack_into("<I", data, data.rindex(b"PK\x01\x02") + 24, 4_000_000_000)
    return bytes(data)


def tar_bomb():
    member = tarfile.TarInfo("edges.csv")
    member.size = len(ROWS) * 500
    return gzip.compress(member.tobuf()) + gzip.compress(ROWS) * 500


def bombs():
    book = workbook(S=[["A", "B", 1]])
    return {
        "3 GB of rows": (gzip.compress(ROWS) * 500, "times its size"),
        "the same inside a zip": (zipped(x=gzip.compress(ROWS) * 500), "times its size"),
        "the same as a tar": (tar_bomb(), "times its size"),
        "3 GB of bzip2": (bz2.compress(b"\n" * (6 << 20)) * 500, "times its size"),
        "a workbook of gigabytes": (claiming_gigabytes(book), "times its size"),
        "one far cell": (rewritten(book, lambda x: x.replace(b'"C1"', b'"XFD1048576"')), "cells"),
        "an endless line": (b"A,B," + b"7" * (limits.MAX_LINE_BYTES + 9), "a line of over"),
        "endless columns": (b"A," * 200_000, "columns"),
        "a billion nodes": (
            b"%%MatrixMarket matrix coordinate real general\n1000000000 1000000000 1\n1 2 1\n",
            "claims 1,000,000,000 nodes",
        ),
        "a dense million": (
            b"%%MatrixMarket matrix array real general\n1000000 1000000\n",
            "entries",
        ),
        "a billion vertices": (
            b"*Vertices 1000000000\n*Edges\n1 2\n",
            "claims 1,000,000,000 nodes",
        ),
        "entity expansion": (
            f'<?xml version="1.0"?><!DOCTYPE g [<!ENTITY e0 "ha">{ENTITIES}]>'
            '<graphml><graph><edge source="&e10;" target="b"/></graph></graphml>'.encode(),
            "entities",
        ),
        "deep XML": (b"<graphml>" + b"<a>" * 100_000, "deeper"),
        "deep JSON": (b'{"nodes": ' + b"[" * 500_000, "deeper"),
        "sparse records": (json.dumps([{f"k{n}": 1} for n in range(9000)]).encode(), "cells"),
        "deep GML": (b"graph [ " + b"a [ " * 100_000, "damaged"),
    }


@pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's resource limits")
@pytest.mark.slow
def test_each_bomb_gets_one_line_under_a_cap(save):
    made = bombs()
    paths = [save(content, name) for name, (content, _) in made.items()]
    warm_up = save(workbook(S=[["A", "B", 1]]), "ordinary.xlsx")
    done = subprocess.run(
        [sys.executable, "-c", CAPPED, warm_up, *paths],
        capture_output=True,
        text=True,
        env=os.environ | {"PSNL_THREADS": "1"},
    )
    assert done.returncode == 0, done.stderr
    assert json.loads(done.stdout.splitlines()[-1]) == [2] * len(made)
    for line, (name, (_, words)) in zip(done.stderr.splitlines(), made.items(), strict=True):
        assert words in line, name


@pytest.mark.parametrize(
    ("limit", "words"),
    [("MAX_ROWS", "rows"), ("MAX_NODES", "nodes"), ("MAX_UNPACKED_BYTES", "unpacks")],
)
def test_a_file_past_a_limit_is_refused(load, monkeypatch, limit, words):
    content = gzip.compress(b"A,B,1\nB,C,1\nC,D,1\n")
    assert load(content).n_edges == 3
    monkeypatch.setattr(limits, limit, 2)
    with pytest.raises(PsnlError, match=f"{words}.*limit"):
        load(content)


def test_json_has_a_limit_of_its_own(load, monkeypatch):
    monkeypatch.setattr(limits, "MAX_JSON_BYTES", 20)
    with pytest.raises(PsnlError, match="limit for JSON"):
        load('{"edges": [["A", "B"], ["B", "C"]]}')
