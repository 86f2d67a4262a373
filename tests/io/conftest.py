import pytest

from psnl.io.read import read_quietly
from tests.io.files import adds_up


@pytest.fixture
def save(tmp_path):
    """Write text or bytes to a file, and give its path."""

    def save(content, name="network"):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return save


@pytest.fixture
def load(save):
    """Read text or bytes as a network. Whatever is read, its receipt must add up."""

    def load(content, name="network", **options):
        return adds_up(read_quietly(save(content, name), **options))

    return load
