"""Training again repeats only the work that the change touches, and ends as a fresh run would."""

import shutil
from collections import Counter

import pytest

import psnl
from psnl.evaluation.tuning import search
from psnl.runs.pipeline import reuse

pytestmark = pytest.mark.slow


@pytest.fixture
def done(monkeypatch):
    """Counts the drafts and the trials that are worked out."""
    counts = Counter()

    def counting(real):
        return lambda *given, **named: counts.update([real.__name__]) or real(*given, **named)

    monkeypatch.setattr(reuse, "draft_screen", counting(reuse.draft_screen))
    monkeypatch.setattr(search, "run_trial", counting(search.run_trial))
    return counts


def answers(run):
    rows = run.candidates(top=30).table[["source", "target", "weight"]]
    return rows.to_numpy().tolist(), [trial.rmse for trial in run.trials()]


def test_each_change_repeats_only_its_own_work(communities, done, tmp_path):
    def train(out="run", **options):
        done.clear()
        return psnl.train(communities, tmp_path / out, **options)

    train(trials=3)
    assert done == {"draft_screen": 1, "run_trial": 3}
    extended = answers(train(trials=5))
    assert done == {"run_trial": 2}
    assert extended == answers(train("fresh", trials=5))

    (tmp_path / "tags.csv").write_text(
        "node,term\n" + "".join(f"n{node},kind {node % 4}\n" for node in range(60))
    )
    assert len(train(trials=5, terms=tmp_path / "tags.csv").network.outside.terms) == 4
    assert not done

    reseeded = train(trials=5, model_seed=7)
    assert done == {"run_trial": 5}
    assert reseeded.settings["seed"] == 7
    assert answers(reseeded)[1] != extended[1]

    train(trials=0, seed=1)
    assert done == {"draft_screen": 1}


def test_a_torn_or_deleted_cache_changes_nothing(communities, done, tmp_path):
    before = answers(psnl.train(communities, tmp_path, trials=2))
    for file in tmp_path.glob("cache/*/*/results/*/*"):
        file.write_bytes(b"torn")
    assert answers(psnl.train(communities, tmp_path, trials=2)) == before
    assert done == {"draft_screen": 2, "run_trial": 4}
    shutil.rmtree(tmp_path / "cache")
    assert answers(psnl.Run(tmp_path)) == before
