from itertools import count

import pytest

from psnl.io.outside import attach
from psnl.io.read import read_quietly
from tests.io.outside.evidence import GENES, sound


@pytest.fixture
def genes(load):
    return load(GENES, "genes.csv")


@pytest.fixture
def add(save):
    """Attach outside files, of which each that is text or bytes is first saved."""
    numbers = count(1)

    def file(content):
        return (
            save(content, f"file{next(numbers)}") if isinstance(content, str | bytes) else content
        )

    def add(network, **given):
        files = {
            role: list(map(file, each)) if isinstance(each, list) else file(each)
            for role, each in given.items()
        }
        return sound(attach(network, read=read_quietly, **files))

    return add
