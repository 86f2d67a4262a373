"""A committee of small perceptrons, of which each is blind to one fold of the examples."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from itertools import pairwise

import numpy as np

from psnl.screening.budget import FURTHER_STEPS
from psnl.screening.work import Work

MEMBERS = 3
WIDTHS = (64, 32)
RATE, DECAY = 6e-3, 0.2
BATCH, MOST_STEPS = 256, 3000
REACH = 6.0  # standard deviations at which an input is cut off

# From the examples in a batch and the outputs for them (both members × batch), the loss's slope.
Slope = Callable[[np.ndarray, np.ndarray], np.ndarray]


@dataclass(frozen=True, eq=False)
class Committee:
    """`scaling` is each input's mean and 1 / deviation; `parameters` holds all the layers."""

    scaling: np.ndarray
    parameters: np.ndarray

    def layers(self, flat: np.ndarray | None = None) -> list[np.ndarray]:
        """Views of members × (inputs + 1) × outputs. The last row is the bias."""
        flat = self.parameters if flat is None else flat
        shapes = _shapes(self.scaling.shape[1])
        parts = np.split(flat, np.cumsum([np.prod(shape) for shape in shapes])[:-1])
        return [part.reshape(shape) for part, shape in zip(parts, shapes, strict=True)]

    def standardise(self, inputs: np.ndarray) -> np.ndarray:
        values = inputs - self.scaling[0]
        values *= self.scaling[1]
        return np.clip(values, -REACH, REACH, out=values)

    def outputs(self, inputs: np.ndarray) -> np.ndarray:
        """Members × examples, from examples × inputs."""
        layers, out = self.layers(), np.empty((MEMBERS, len(inputs)), np.float32)
        for first in range(0, len(inputs), 1024):
            rows = slice(first, first + 1024)
            out[:, rows] = _forward(layers, self.standardise(inputs[rows]))[-1][..., 0]
        return out

    def held_out(self, inputs: np.ndarray, fold: np.ndarray) -> np.ndarray:
        """For each example, the output of the member that never saw it."""
        out = np.empty(len(inputs), np.float32)
        for member in range(MEMBERS):
            layers = [layer[member : member + 1] for layer in self.layers()]
            own = np.flatnonzero(fold == member)
            for rows in np.array_split(own, len(own) // 2048 + 1):
                out[rows] = _forward(layers, self.standardise(inputs[rows]))[-1][0, :, 0]
        return out


def _shapes(inputs: int) -> list[tuple[int, int, int]]:
    return [(MEMBERS, before + 1, after) for before, after in pairwise((inputs, *WIDTHS, 1))]


def _forward(layers: list[np.ndarray], inputs: np.ndarray) -> list[np.ndarray]:
    values = [inputs]
    for layer in layers:
        result = values[-1] @ layer[:, :-1]
        result += layer[:, -1:]
        values.append(result if layer is layers[-1] else np.maximum(result, 0, out=result))
    return values


def gradient(
    layers: list[np.ndarray],
    inputs: np.ndarray,
    slope: Callable[[np.ndarray], np.ndarray],
    out: list[np.ndarray],
) -> None:
    """Backpropagate the mean loss of a batch into `out`."""
    values = _forward(layers, inputs)
    delta = (slope(values[-1][..., 0]) / inputs.shape[1]).astype(inputs.dtype)[..., None]
    ones = np.ones((1, inputs.shape[1]), inputs.dtype)
    for depth in reversed(range(len(layers))):
        np.matmul(values[depth].transpose(0, 2, 1), delta, out=out[depth][:, :-1])
        np.matmul(ones, delta, out=out[depth][:, -1:])
        if depth:
            back = layers[depth][:, :-1].transpose(0, 2, 1)
            delta = delta * back if back.shape[1] == 1 else delta @ back
            delta *= values[depth] > 0


def newcomers(inputs: np.ndarray, rows: np.ndarray, first: float, seed: int) -> Committee:
    """An untrained committee, scaled to these rows of `inputs`, whose every output is `first`."""
    some = inputs[rows[:: len(rows) // 20_000 + 1]].astype(np.float64)
    deviation, rng = some.std(axis=0), np.random.default_rng(seed)
    scaling = np.stack([some.mean(axis=0), (deviation > 1e-4) / (deviation + 1e-3)])
    size = sum(int(np.prod(shape)) for shape in _shapes(inputs.shape[1]))
    committee = Committee(scaling.astype(np.float32), np.zeros(size, np.float32))
    *hidden, last = committee.layers()
    for layer in hidden:
        layer[:, :-1] = rng.normal(0, layer.shape[1] ** -0.5, layer[:, :-1].shape)
    last[:, -1] = first
    return committee


def steps_for(rows: int, epochs: float, *, topping_up: bool) -> int:
    """`topping_up` is for a committee that was trained already, on a sample of the edges."""
    most = FURTHER_STEPS if topping_up else MOST_STEPS
    return int(np.clip(epochs * rows * (1 - 1 / MEMBERS) / BATCH, 300, most))


def noise_for(edges: int) -> float:
    """The noise on the standardised inputs that keeps a committee from memorising a few edges."""
    return min(15 / edges**0.5, 1.0) if edges < 15_000 else 0.0


def train(
    start: Committee,
    inputs: np.ndarray,
    rows: np.ndarray,
    fold: np.ndarray,
    slope: Slope,
    *,
    steps: int,
    noise: float,
    seed: int,
    work: Work,
) -> Committee:
    """AdamW on these rows of `inputs`. Member m never sees a row whose `fold` is m."""
    committee, rng = Committee(start.scaling, start.parameters.copy()), np.random.default_rng(seed)
    parameters = committee.parameters
    slopes, momentum, energy = np.zeros((3, len(parameters)), np.float32)
    layers, layer_slopes = committee.layers(), committee.layers(slopes)
    batch = min(BATCH, max(len(rows) // 8, 16))
    order = np.stack([_shuffled(rows[fold[rows] != m], steps * batch, rng) for m in range(MEMBERS)])
    jitter = rng.standard_normal((4096 + batch, inputs.shape[1]), np.float32) * noise
    for step in range(steps):
        if step % 100 == 0:
            work.pulse()
        chosen = order[:, step * batch : (step + 1) * batch]
        values = committee.standardise(inputs.take(chosen, axis=0))
        if noise:
            values += jitter[step * 997 % 4096 :][:batch]
        gradient(layers, values, partial(slope, chosen), layer_slopes)
        slopes += 1e-12  # keeps an idle unit's running means out of the slow subnormal range
        momentum += 0.1 * (slopes - momentum)
        energy += 0.01 * (slopes * slopes - energy)
        rate = RATE * min((step + 1) / (0.05 * steps), (1 - step / steps) / 0.95)
        parameters *= 1 - rate * DECAY
        parameters -= rate * (1 - 0.99 ** (step + 1)) ** 0.5 * momentum / (np.sqrt(energy) + 1e-7)
    return committee


def _shuffled(rows: np.ndarray, count: int, rng: np.random.Generator) -> np.ndarray:
    epochs = np.tile(rows.astype(np.int32), (-(-count // len(rows)), 1))
    return rng.permuted(epochs, axis=1).ravel()[:count]
