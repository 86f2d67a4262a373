"""One dashboard and one browser for the whole session, and a fresh visitor for each test."""

import os
import shutil

import pytest

from psnl.io.read import read
from psnl.runs.jobs.status import request_stop, status_of
from psnl.runs.options import TrainOptions
from psnl.runs.workspace import Workspace
from tests.browser.driver import LAPTOP, App, chromium, serve, wait_until
from tests.io.string_server import string_server


@pytest.fixture(scope="session")
def browser():
    if shutil.which("chromium") is None:
        (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)("no chromium on PATH")
    with chromium() as browser:
        yield browser


@pytest.fixture(scope="session")
def server(browser, tmp_path_factory):
    """It has one slot for jobs, whatever the machine, so that a second job must queue."""
    folder = tmp_path_factory.mktemp("dashboard")
    with string_server() as string:  # a stand-in, which it fetches from
        settings = {"PSNL_THREADS": "1", "PSNL_STRING_URL": string.url, "no_proxy": "127.0.0.1"}
        with serve(folder / "workspace", folder / "server.log", **settings) as server:
            yield server


@pytest.fixture(scope="session")
def train(server):
    """Train a network in the server's workspace, and give the finished run's id."""

    def train(network, **options):
        run = Workspace(server.workspace).train(network, TrainOptions(**options))
        wait_until(lambda: not run.status.active)
        assert run.status.state == "finished", run.status
        return run.id

    return train


@pytest.fixture(scope="session")
def trained(train):
    """The id of a tuned run on Les Misérables."""
    return train(read("lesmis"), trials=12)


@pytest.fixture(scope="session")
def spare():
    """The window that the last test left. A new one takes seconds to compile the page's scripts."""
    return []


@pytest.fixture
def visit(browser, server, spare):
    """Open more browsers. The test fails if one shows an exception or calls another server."""
    apps = []

    def visit(url=server.url, viewport=LAPTOP, **options):
        plain = url == server.url and not options
        app = spare.pop() if plain and spare else App(browser, url, still=True, **options)
        app.reusable = plain
        app.page.set_viewport_size(viewport)
        apps.append(app)
        return app

    yield visit
    try:
        for app in apps:
            app.check()
    finally:
        for app in apps:
            if app.reusable and not spare and app.context.pages == [app.page]:
                app.forget()
                spare.append(app)
            else:
                app.context.close()
        for kind in ("train", "compare"):  # a job left behind would keep the next test's waiting
            for folder in Workspace(server.workspace).runs(kind):
                if status_of(folder).active:
                    request_stop(folder)


@pytest.fixture
def app(visit):
    return visit()
