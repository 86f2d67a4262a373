"""Downloads, against a server on loopback that stands in for STRING's and can misbehave."""

import socket

import pytest

from psnl.cli.main import run
from psnl.errors import PsnlError
from psnl.io.read import read
from psnl.io.string import fetch as downloads
from tests.io.string_server import string_server


@pytest.fixture
def server(monkeypatch):
    monkeypatch.setattr(downloads, "WAITS", (0, 0))
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with string_server() as server:
        monkeypatch.setenv("PSNL_STRING_URL", server.url)
        yield server


def test_a_fetched_network_has_gene_names_and_is_fetched_once(server, tmp_path):
    seen = []
    path = downloads.fetch("Yeast", folder=tmp_path, progress=lambda *step: seen.append(step))
    assert path == tmp_path / "4932.protein.links.v12.0.txt.gz"
    assert server.requests[0] == "/protein.links.v12.0/4932.protein.links.v12.0.txt.gz"
    assert seen[0] == (path.name, 0) and (path.name, 1) in seen
    assert read(path).nodes.labels[0] == "GEN0"
    assert downloads.fetch(4932, folder=tmp_path) == path and len(server.requests) == 3


def test_the_command_prints_the_path(server, tmp_path, capsys):
    assert (
        run(["fetch", "b.", "subtilis", "--physical", "--detail", "full", "--out", str(tmp_path)])
        == 0
    )
    assert (
        capsys.readouterr().out == f"{tmp_path / '1423.protein.physical.links.full.v12.0.txt.gz'}\n"
    )


@pytest.mark.parametrize(
    ("organism", "words"),
    [
        ("Bacillus", r"2 organisms.*Bacillus cereus \(1396\)"),
        ("Bacilus cereus", "Did you mean Bacillus cereus"),
        ("77", "error 404.*taxon 77"),
    ],
)
def test_an_organism_that_is_not_one(server, tmp_path, organism, words):
    with pytest.raises(PsnlError, match=words):
        downloads.fetch(organism, folder=tmp_path)
    assert len(server.requests) == 1


@pytest.mark.parametrize("fault", ["busy", "cut", "cut unannounced", "sign-in page"])
def test_a_broken_download_is_tried_again_and_leaves_nothing(server, tmp_path, fault):
    server.faults = [fault] * 3
    with pytest.raises(PsnlError, match="in 3 tries"):
        downloads.fetch("yeast", folder=tmp_path)
    assert list(tmp_path.iterdir()) == []
    server.faults = [fault] * 2
    assert read(downloads.fetch("yeast", folder=tmp_path)).n_nodes == 30


def test_an_interrupted_download_leaves_nothing(server, tmp_path):
    def interrupt(name, share):
        if share:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        downloads.fetch("yeast", folder=tmp_path, progress=interrupt)
    assert list(tmp_path.iterdir()) == []


def test_offline(server, tmp_path):
    with socket.socket() as deaf:  # the port is ours, and nothing listens on it
        deaf.bind(("127.0.0.1", 0))
        with pytest.raises(PsnlError, match="offline"):
            downloads.fetch(
                "yeast", folder=tmp_path, base_url=f"http://127.0.0.1:{deaf.getsockname()[1]}"
            )
