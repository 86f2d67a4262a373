"""What the results say of untested pairs: a logistic regression with Gaussian priors around zero.

    log odds of i–j  =  SLOPE × standing  +  level  +  slopes · traits
                        +  own[i] + own[j]  +  liking[i] · profile[j] + liking[j] · profile[i]

`own` is how readily a node turns out positive, and `liking` which kind of partner it does so with.
The level is nearly free, so results that are all of one kind move next to nothing.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import scipy.sparse as sp

from psnl.lab.results.outcomes import Outcomes


@dataclass(frozen=True)
class Priors:
    """docs/lab.md says how they were chosen. Deviations are in log odds."""

    slope: float = 0.4  # of the standing, before any result
    traits: float = 0.3  # the deviation of each trait's slope
    own: float = 1.0
    liking: float = 1.2
    negative: float = 0.5  # what a negative counts for, since assays miss most true pairs
    doubt: float = 1.0  # the credit for what is not known of a node yet, which spreads the tests
    least_trust: float = 0.3  # in results that look like chance


PRIORS = Priors()
LEVEL = 5.0
BLOCK = 4_096


@dataclass(frozen=True, eq=False)
class Belief:
    """Each part is already scaled by `trust`."""

    slope: float
    slopes: np.ndarray
    span: np.ndarray  # the least, mean and most of each trait among the tested pairs
    own: np.ndarray  # for each node of `everyone`; 0 for one that was not tested
    liking: np.ndarray
    profiles: np.ndarray
    trust: float

    def of_traits(self, traits: np.ndarray) -> np.ndarray:
        """Traits × pairs. Nothing is assumed of traits beyond those that were tested."""
        least, mean, most = self.span[:, :, None]
        return self.slopes[:, None] * (np.clip(traits, least, most) - mean)

    def of_liking(self, node: np.ndarray, partner: np.ndarray) -> np.ndarray:
        """In NumPy, since starting a compiled kernel takes a command longer than this does."""
        found = np.zeros(len(node), np.float32)
        rows = np.flatnonzero(np.count_nonzero(self.liking, axis=1)[node])
        for start in range(0, len(rows), BLOCK):
            some = rows[start : start + BLOCK]
            found[some] = np.einsum(
                "ij,ij->i", self.liking[node[some]], self.profiles[partner[some]]
            )
        return found

    def score(
        self, source: np.ndarray, target: np.ndarray, traits: np.ndarray, by: int
    ) -> np.ndarray:
        """`by` is the trait that holds the ranking's standing."""
        nodes = self.own[source] + self.own[target]
        likings = self.of_liking(source, target) + self.of_liking(target, source)
        return self.slope * traits[by] + self.of_traits(traits).sum(axis=0) + nodes + likings


def learn(
    outcomes: Outcomes,
    traits: np.ndarray,
    by: int,
    profiles: np.ndarray,
    size: int,
    priors: Priors = PRIORS,
) -> Belief:
    """`traits` are NaN for a pair with a newcomer. `size` counts the newcomers too."""
    count, scored = len(outcomes), traits[:, ~np.isnan(traits[0])]
    scored = scored if scored.size else np.zeros((len(traits), 1), np.float32)
    span = np.stack([scored.min(axis=1), scored.mean(axis=1), scored.max(axis=1)])
    centred = np.nan_to_num(traits - span[1][:, None]).astype(float)

    # Each result is a row of both its nodes, which holds the partner's profile.
    ends = np.concatenate([outcomes.source, outcomes.target])
    tested, node = np.unique(ends, return_inverse=True)
    partner, inside = np.roll(ends, count), tested < len(profiles)
    rows = np.zeros((2 * count, 1 + profiles.shape[1]))
    rows[:, 0] = priors.own
    rows[partner < len(profiles), 1:] = priors.liking * profiles[partner[partner < len(profiles)]]
    collect = sp.csr_array(
        (np.ones(2 * count), (node, np.arange(2 * count))), (len(tested), 2 * count)
    )

    def of_nodes(pull: np.ndarray) -> np.ndarray:
        return collect @ (np.tile(pull, 2)[:, None] * rows)

    def covariance(pull: np.ndarray) -> np.ndarray:
        both = np.einsum("ij,ij->i", of_nodes(pull)[node], rows)
        common = LEVEL**2 * pull.sum() + priors.traits**2 * (centred @ pull) @ centred
        return both[:count] + both[count:] + common

    weight = np.where(outcomes.positive, 1.0, priors.negative)
    pull, information = _mode(covariance, priors.slope * centred[by], outcomes.positive, weight)
    terms, trust = of_nodes(pull), _trust(outcomes, size, priors)
    known = collect @ np.tile(information, 2)
    own, liking = np.zeros(size, np.float32), np.zeros_like(profiles)
    own[tested] = trust * (priors.own * terms[:, 0] - priors.doubt * known / (1 + known))
    liking[tested[inside]] = trust * priors.liking * terms[inside, 1:]
    slopes = (trust * priors.traits**2 * centred @ pull).astype(np.float32)
    return Belief(priors.slope, slopes, span, own, liking, profiles, trust)


def _trust(outcomes: Outcomes, size: int, priors: Priors) -> float:
    """Rises with the odds that nodes truly differ, against the results being dealt by chance."""
    share = outcomes.positive.mean()
    positive, pairs = outcomes.by_node(size)
    spread = pairs * share * (1 - share)
    odds = ((positive - share * pairs) ** 2 / (1 + spread) - np.log1p(spread)).sum() / 2
    return float(priors.least_trust + (1 - priors.least_trust) * _chance(odds))


def _chance(log_odds: np.ndarray) -> np.ndarray:
    return 0.5 + 0.5 * np.tanh(log_odds / 2)


def _mode(
    covariance: Callable[[np.ndarray], np.ndarray],
    start: np.ndarray,
    positive: np.ndarray,
    weight: np.ndarray,
) -> tuple[np.ndarray, np.ndarray]:
    """The posterior's mode by Newton's method, as each result's pull on it and its information.

    The fitted log odds are start + covariance(pull). No matrix of results × results is formed.
    """

    def loss(pull: np.ndarray, shift: np.ndarray) -> float:
        odds = start + shift
        return float(weight @ (np.logaddexp(0, odds) - positive * odds) + pull @ shift / 2)

    pull, shift = np.zeros((2, len(start)))
    for _ in range(30):
        chance = _chance(start + shift)
        information, slope = weight * chance * (1 - chance), weight * (positive - chance) - pull
        root = np.sqrt(information)
        step = slope - root * _solve(covariance, root, root * covariance(slope))
        move, before = covariance(step), loss(pull, shift)
        while loss(pull + step, shift + move) > before and np.abs(move).max() > 1e-3:
            step, move = step / 2, move / 2
        pull, shift = pull + step, shift + move
        if np.abs(move).max() < 0.02:
            break
    return pull, information


def _solve(
    covariance: Callable[[np.ndarray], np.ndarray], root: np.ndarray, wanted: np.ndarray
) -> np.ndarray:
    """x + root × covariance(root × x) = wanted, by conjugate gradients.

    SciPy's would cost each command more to import than this takes to run.
    """
    found, rest, direction = np.zeros_like(wanted), wanted.copy(), wanted.copy()
    size = rest @ rest
    enough = min(1e-4 * size, 1e-2)
    for _ in range(300):
        if size <= enough:
            break
        change = direction + root * covariance(root * direction)
        length = size / (direction @ change)
        found, rest = found + length * direction, rest - length * change
        before, size = size, rest @ rest
        direction = rest + size / before * direction
    return found
