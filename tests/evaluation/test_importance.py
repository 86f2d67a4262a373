import numpy as np
import pytest

from psnl.evaluation.tuning.importance import importance
from psnl.evaluation.tuning.trial import Trial
from psnl.models.space import Parameter

SPACE = [Parameter(name, name, low=1e-3, high=1) for name in "abc"]


def trials(error_of, count=60):
    rng = np.random.default_rng(0)
    made = []
    for number in range(count):
        settings = {name: 10 ** rng.uniform(-3, 0) for name in "abc"}
        error = error_of(settings, rng)
        made.append(Trial(number, settings, "failed" if error is None else "complete", error, 1, 0))
    return made


def test_the_setting_that_decides_the_error_gets_the_credit():
    found = importance(trials(lambda s, _: (np.log10(s["b"]) + 1.5) ** 2), SPACE)
    assert found.shares["b"] > 0.7
    assert sum(found.shares.values()) == pytest.approx(1)
    assert found.explained > 0.6


def test_a_setting_that_makes_trials_diverge_matters():
    found = importance(trials(lambda s, rng: None if s["c"] < 0.02 else rng.random()), SPACE)
    assert max(found.shares, key=found.shares.get) == "c"


def test_noise_is_reported_as_unexplained():
    assert importance(trials(lambda _, rng: rng.random()), SPACE).explained < 0.15


def test_too_few_or_equal_trials_give_no_answer():
    assert importance(trials(lambda s, _: s["a"], count=5), SPACE) is None
    assert importance(trials(lambda *_: 1.0), SPACE) is None
