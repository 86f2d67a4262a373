"""The fast paths, held against plain statements of what they do."""

import random

import numpy as np
import pytest

from psnl.io.build import interning, merging
from psnl.io.tabular import arrow
from psnl.io.tabular.dialect import is_comment


@pytest.mark.parametrize("lengths", [(20, 20), (0, 12), (5, 70)])
def test_equal_texts_get_equal_codes(monkeypatch, lengths):
    monkeypatch.setattr(interning, "_ROWS_AT_ONCE", 500)
    rng = random.Random(0)
    pool = ["".join(rng.choices("ab", k=rng.randint(*lengths))) for _ in range(3000)]
    interner, written, codes = interning.Interner(), [], []
    for batch in (["a"], rng.choices(pool, k=4000), sorted(rng.choices(pool[:90], k=4000)), pool):
        interner.codes(arrow.texts(["skipped", *batch]).slice(1), out := np.empty(len(batch), "i4"))
        written += batch
        codes += out.tolist()
    texts = interner.texts().to_pylist()
    assert [texts[code] for code in codes] == written
    assert len(set(texts)) == len(texts)
    for some in (texts, ["9606.ENS" + text[:16] for text in texts]):
        assert [some[at] for at in interning.text_order(arrow.texts(some))] == sorted(some)


@pytest.mark.parametrize("key_bits", [64, 8], ids=["packed", "too wide to pack"])
@pytest.mark.parametrize(("rule", "combine"), [("max", max), ("sum", sum), ("mean", np.mean)])
def test_merging_in_pieces(monkeypatch, key_bits, rule, combine):
    monkeypatch.setattr(merging, "_ROWS_AT_ONCE", 37)
    monkeypatch.setenv("PSNL_THREADS", "2")
    monkeypatch.setattr(merging, "_KEY_BITS", key_bits)
    rng = np.random.default_rng(0)
    source, target = rng.integers(0, 30, (2, 900), np.int32)
    weight, alive = rng.integers(0, 3, 900) * 0.5, (source != target) & (rng.random(900) < 0.9)
    groups, merged_away = {}, []
    for row in np.flatnonzero(alive):
        groups.setdefault(tuple(sorted((source[row], target[row]))), []).append(row)
    low, high, merged = merging.merge_pairs(
        source, target, weight, alive, rule, lambda _, rows: merged_away.extend(rows)
    )
    assert list(zip(low, high, strict=True)) == sorted(groups)
    assert merged == pytest.approx([combine(weight[groups[pair]]) for pair in sorted(groups)])
    assert sorted(merged_away) == sorted(row for rows in groups.values() for row in rows[1:])


def test_a_long_run_of_spaces_is_looked_at_once():
    """Looked at from each of its places, this line would take hours."""
    spaces = " " * 2_000_000
    assert not is_comment(spaces + "A B") and not is_comment("|" + "-" * 2_000_000 + "x")
    assert is_comment(spaces + "# note") and is_comment(spaces + "| --- | :-: |")
