import tomllib

import pytest
from streamlit.testing.v1 import AppTest

from psnl.paths import app_folder
from psnl.runs.workspace import Workspace
from psnl.ui.session.visitors import comes_from_this_machine


@pytest.mark.parametrize(
    ("bound_to", "headers", "local"),
    [
        ("127.0.0.1", {"Host": "127.0.0.1:8501"}, True),
        ("localhost", {"host": "LOCALHOST:8501"}, True),
        ("::1", {"Host": "[::1]:8501"}, True),
        (None, {"Host": "localhost:8501"}, False),
        ("0.0.0.0", {"Host": "localhost:8501"}, False),
        ("192.0.2.7", {"Host": "192.0.2.7:8501"}, False),
        ("127.0.0.1", {"Host": "psnl.example"}, False),
        ("127.0.0.1", {"Host": "127.0.0.1.example"}, False),
        ("127.0.0.1", {"Host": "localhost", "X-Forwarded-For": "192.0.2.7"}, False),
    ],
)
def test_only_loopback_under_its_own_name_is_local(bound_to, headers, local):
    assert comes_from_this_machine(bound_to, headers) is local


@pytest.mark.parametrize(("address", "local"), [("127.0.0.1", True), ("0.0.0.0", False)])
def test_an_open_address_hides_the_machine_s_paths_and_work(
    address, local, communities, tmp_path, monkeypatch
):
    """AppTest runs the page without a server, so nothing listens at the address."""
    monkeypatch.setenv("PSNL_WORKSPACE", str(tmp_path))
    monkeypatch.setattr("psnl.ui.libraries.start", lambda: None)
    Workspace(tmp_path).add_network(communities)
    page = AppTest.from_file(str(app_folder() / "app.py"), default_timeout=120)
    page.session_state["work"] = "Networks"
    monkeypatch.setattr("streamlit.get_option", {"server.address": address}.__getitem__)
    page.run()
    assert not page.exception and not page.error
    assert ("Folder" in [field.label for field in page.text_input]) is local
    assert ("Open" in [button.label for button in page.button]) is local


def test_the_shipped_settings_keep_the_dashboard_to_itself():
    config = tomllib.loads((app_folder() / ".streamlit" / "config.toml").read_text())
    assert config["server"]["address"] == "127.0.0.1"
    assert config["browser"]["gatherUsageStats"] is False
    assert config["client"]["showErrorDetails"] == "none"
