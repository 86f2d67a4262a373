"""Many people on one server: the queue, and what each of them may see."""

import re
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager

from playwright.sync_api import expect

from psnl.io.samples import SAMPLES
from psnl.runs.jobs.queue import turn
from psnl.runs.jobs.status import Reporter, holding
from psnl.runs.store.folder import RunFolder
from psnl.runs.workspace import Workspace
from psnl.ui.session.visitors import COOKIE
from tests.browser.driver import wait_until
from tests.browser.sessions import Session, visitor


@contextmanager
def busy(server, path):
    """Hold the server's one slot for jobs, as a long job would."""
    folder = RunFolder.create(path, "train", "busy")
    with holding(folder), turn(server.workspace / "queue", Reporter(folder, 1), 1):
        yield


def place(pupil):
    found = re.search(r"Number (\d+) in the queue", pupil.run())
    return found and int(found[1])


def listed(app):
    return app.main.locator("[class*=st-key-row-]")


def test_a_class_of_ten_queues_and_each_keeps_their_own_page(server, tmp_path):
    names = ["lesmis", "planted"] * 5
    with ExitStack() as stack, ThreadPoolExecutor(10) as at_once:
        pupils = [stack.enter_context(visitor(server)) for _ in names]
        list(at_once.map(Session.run, pupils))
        with busy(server, tmp_path / "busy"):
            pages = at_once.map(lambda pupil, name: pupil.run(f"screen-{name}"), pupils, names)
            for page, name in zip(pages, names, strict=True):
                assert {key for key, sample in SAMPLES.items() if sample.title in page} == {name}
            wait_until(lambda: set(at_once.map(place, pupils)) == set(range(1, 11)))
            ids = {pupil: pupil.query.removeprefix("run=") for pupil in pupils}
            assert len(set(ids.values())) == 10

            first, *middle, last = sorted(pupils, key=place)
            first.run(f"stop-{ids[first]}")
            wait_until(lambda: list(at_once.map(place, [*middle, last])) == list(range(1, 10)))
            assert "This job was stopped" in first.run()
            list(at_once.map(lambda pupil: pupil.run(f"stop-{ids[pupil]}"), middle))
            wait_until(lambda: place(last) == 1)
            stack.close()  # the job outlives its closed tab
    run = Workspace(server.workspace).run(ids[last])
    wait_until(lambda: not run.status.active)
    assert run.status.state == "finished"


def test_visitors_see_only_their_own_work_unless_given_the_link(visit, server, trained, tmp_path):
    ann, ben = visit(server.shared_url), visit(server.shared_url)
    ann.open()
    expect(ann.main).to_contain_text("This server is shared")
    expect(listed(ann)).to_have_count(0)  # not the runs of the machine's own user
    expect(ann.button("Open a run folder")).to_have_count(0)
    ann.go("Load")
    expect(ann.button("Paste")).to_be_visible()
    expect(ann.button("Local path")).to_have_count(0)
    file = tmp_path / "unpublished.csv"
    file.write_text("".join(f"a{k},b{k % 5},{k + 1}\n" for k in range(20)))
    ann.upload(file)

    with busy(server, tmp_path / "busy"):
        ann.button("Find missing edges").click()
        expect(ann.button("Stop")).to_be_visible()
        link = ann.page.evaluate("location.href")
        (secret,) = [each["value"] for each in ann.context.cookies() if each["name"] == COOKIE]
        assert secret not in link

        ben.page.goto(link)
        expect(ben.main).to_contain_text("in the queue")
        expect(ben.sidebar).to_contain_text("unpublished")
        expect(ben.button("Stop")).to_have_count(0)
        for app, count in ((ben, 0), (ann, 1)):
            app.open()  # a new session, which only the cookie ties to the last
            expect(listed(app)).to_have_count(count)
            app.click("Networks")
            expect(listed(app)).to_have_count(count)
        ann.page.goto(link)
        ann.button("Stop").click()
        expect(ann.button("Resume")).to_be_visible()
