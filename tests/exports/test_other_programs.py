"""What Cytoscape and the Embedding Projector need of our files, and what a kill leaves."""

import os
from xml.etree import ElementTree

import numpy as np

import psnl
from psnl.exports import embeddings, graphml
from psnl.runs.store.files import draft_of


def test_a_graph_is_named_after_its_network(run, tmp_path):
    (file,) = psnl.export(run, tmp_path, "network")
    assert ElementTree.parse(file).find("{*}graph").get("id") == run.network.name == "planted"
    assert graphml.graph_id('Les Misérables <"1862">') == "Les_Misérables_1862"


def test_one_factor_is_padded_to_the_two_that_the_projector_needs():
    assert "".join(embeddings.projector_vectors(np.array([[0.5], [2]]))) == "0.5\t0\n2\t0\n"


def test_files_that_are_being_made_have_no_name_and_old_drafts_go(run, tmp_path, monkeypatch):
    (old := draft_of(tmp_path / "candidates.csv")).touch()
    os.utime(old, (0, 0))
    listed = []  # what a kill in the middle of the second file would leave

    def metadata(*_):
        listed.append(list(tmp_path.iterdir()))
        yield "name\n"

    monkeypatch.setattr(embeddings, "projector_metadata", metadata)
    written = psnl.export(run, tmp_path, "embeddings")
    assert listed == [[]]
    assert set(tmp_path.iterdir()) == set(written)
