"""Downloads, against a server on loopback that stands in for STRING's and can misbehave."""

import shutil
import socket
import subprocess
import time
from email.utils import formatdate
from types import SimpleNamespace

import pytest

from psnl.cli.main import run
from psnl.errors import PsnlError
from psnl.io.outside import companions
from psnl.io.read import read
from psnl.io.string import download
from psnl.io.string import fetch as downloads
from psnl.io.string.releases import release_of, site_of
from tests.io.string_server import string_server


@pytest.fixture
def server(monkeypatch):
    monkeypatch.setattr(download, "WAITS", (0, 0))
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


def test_terms_and_sequences_come_along_and_are_found_beside_the_links(server, tmp_path, capsys):
    assert companions(downloads.fetch("yeast", folder=tmp_path)) == {}
    assert run(["fetch", "yeast", "--terms", "--sequences", "--out", str(tmp_path)]) == 0
    assert server.requests[3:] == [
        "/protein.sequences.v12.0/4932.protein.sequences.v12.0.fa.gz",
        "/protein.enrichment.terms.v12.0/4932.protein.enrichment.terms.v12.0.txt.gz",
    ]
    links = capsys.readouterr().out.strip()
    outside = read(links).outside
    assert list(outside.terms.names) == ["Process 0", "Process 1", "Process 2"]
    assert set(outside.terms.kinds) == {"process"}
    assert list(outside.receipts[0].left_out.values()) == [30, 30]
    assert outside.sequences[1] == "MLLLLLL" and outside.nodes.ids[30] == "4932.P30"


def test_a_release_without_terms_says_how_to_go_on(server, tmp_path):
    server.faults = [(404, {}), None, None, None]
    with pytest.raises(PsnlError, match="without terms="):
        downloads.fetch("yeast", terms=True, folder=tmp_path)
    assert len(list(tmp_path.iterdir())) == 3


@pytest.mark.parametrize(("given", "meant"), [("12", "12.0"), (12, "12.0"), ("v12.5", "12.5")])
def test_a_release_is_known_again_from_its_file(server, tmp_path, given, meant):
    path = downloads.fetch("yeast", release=given, folder=tmp_path)
    assert server.requests[0].startswith(f"/protein.links.v{meant}/")
    assert release_of(path) == release_of(read(path)) == meant


def test_links_open_the_release_of_the_file():
    sites = {
        "9606.protein.physical.links.detailed.v12.5.txt.gz": "https://version-12-5.string-db.org",
        "yeast.v11.0.tsv.gz": "https://version-11-0.string-db.org",
        "9606.protein.links.v10.txt": "https://string-db.org",
        "renamed.txt": "https://string-db.org",
    }
    assert {file: site_of(release_of(file)) for file in sites} == sites


def test_a_refusal_is_no_missing_file(server, tmp_path):
    server.faults = [(403, {})]
    with pytest.raises(PsnlError, match=r"refused to send .*error 403.*in a browser"):
        downloads.fetch("yeast", folder=tmp_path)
    assert len(server.requests) == 1


def test_a_busy_server_gets_the_pause_that_it_asks_for(server, tmp_path, monkeypatch):
    pauses = []
    monkeypatch.setattr(download, "time", SimpleNamespace(time=time.time, sleep=pauses.append))
    soon = formatdate(time.time() + 100, usegmt=True)
    server.faults = [(503, {"Retry-After": soon}), (429, {"Retry-After": "7"})]
    downloads.fetch("yeast", folder=tmp_path)
    assert pauses[0] == 7 and 50 < pauses[1] <= 100
    server.faults = [(429, {"Retry-After": "3600"})]
    with pytest.raises(PsnlError, match="a pause of 60 minutes"):
        downloads.fetch("1423", folder=tmp_path)


def test_a_cut_transfer_goes_on_for_as_long_as_it_gets_further(server, tmp_path):
    server.resumes, server.faults = True, ["trickle"] * 6
    assert read(downloads.fetch("yeast", folder=tmp_path)).n_nodes == 30
    assert server.ranges[:7] == [None, *(f"bytes={done}-" for done in range(10, 70, 10))]


@pytest.mark.parametrize("fault", ["changed", "wrong part", (416, {})])
def test_parts_that_do_not_belong_together_are_never_joined(server, tmp_path, fault):
    server.resumes, server.faults = True, [fault, "trickle"]
    path = downloads.fetch("yeast", folder=tmp_path)
    assert read(path).n_nodes == 30
    assert path.read_bytes()[4] == (fault == "changed")  # the time in the archive's first part


@pytest.mark.skipif(not shutil.which("openssl"), reason="needs openssl to make a certificate")
def test_an_untrusted_certificate_is_named_with_a_fix_that_works(server, tmp_path, monkeypatch):
    own = tmp_path / "own.pem"
    options = "req -x509 -newkey rsa:2048 -nodes -subj /CN=x -addext subjectAltName=IP:127.0.0.1"
    command = ["openssl", *options.split(), "-keyout", own, "-out", own]
    subprocess.run(command, check=True, capture_output=True)
    with string_server(own) as secure:
        with pytest.raises(PsnlError, match=r"certificate .* cannot be trusted.*SSL_CERT_FILE"):
            downloads.fetch("yeast", folder=tmp_path, base_url=secure.url)
        monkeypatch.setenv("SSL_CERT_FILE", str(own))
        assert downloads.fetch("yeast", folder=tmp_path, base_url=secure.url).is_file()
