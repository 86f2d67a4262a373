"""A committee of small perceptrons, of which each is blind to one fold of the examples.

It is our own because scikit-learn's cannot express the ranker's loss, nor train on from a fit.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from itertools import pairwise

import numpy as np

from psnl.models.numerics.compiling import kernel
from psnl.screening.work import Work

WIDTHS = (64, 32)
RATE, DECAY = 6e-3, 0.2
LEAST_VARIANCE = 0.5  # directions of the inputs that vary less than this are not stretched in full
REACH = 6.0  # standard deviations at which an input is cut off

# From the rows of a batch and the outputs for them, the slope of each one's loss.
Slope = Callable[[np.ndarray, np.ndarray], np.ndarray]


@dataclass(frozen=True, eq=False)
class Committee:
    """`scaling` is each input's mean and 1 / deviation; `parameters` holds all the layers."""

    scaling: np.ndarray
    parameters: np.ndarray
    members: int
    outputs: int

    @classmethod
    def untrained(
        cls, inputs: np.ndarray, members: int, first: list[float], seed: int
    ) -> Committee:
        """Scaled to these inputs. Its outputs are `first` for any of them."""
        some = inputs[:: len(inputs) // 20_000 + 1].astype(np.float64)
        deviation, rng = some.std(axis=0), np.random.default_rng(seed)
        scaling = np.stack([some.mean(axis=0), (deviation > 1e-4) / (deviation + 1e-3)])
        size = sum(map(np.prod, _shapes(inputs.shape[1], members, len(first))))
        committee = cls(scaling.astype(np.float32), np.zeros(size, np.float32), members, len(first))
        *hidden, last = committee.layers()
        for layer in hidden:
            layer[:, :-1] = rng.normal(0, layer.shape[1] ** -0.5, layer[:, :-1].shape)
        last[:, -1] = first
        return committee

    def layers(self) -> list[np.ndarray]:
        """Views of members × (inputs + 1) × outputs. The last row is the bias."""
        return _views(self.parameters, _shapes(self.scaling.shape[1], self.members, self.outputs))

    def standardise(self, inputs: np.ndarray) -> np.ndarray:
        values = inputs - self.scaling[0]
        values *= self.scaling[1]
        return np.clip(values, -REACH, REACH, out=values)

    def answers(self, inputs: np.ndarray) -> np.ndarray:
        """Members × examples × outputs, from examples × inputs."""
        layers = self.layers()
        parts = (inputs[first : first + 1024] for first in range(0, max(len(inputs), 1), 1024))
        return np.concatenate([_forward(layers, self.standardise(part))[-1] for part in parts], 1)

    def held_out(self, inputs: np.ndarray, fold: np.ndarray) -> np.ndarray:
        """For each example, the outputs of the member that never saw it."""
        out = np.empty((len(inputs), self.outputs), np.float32)
        for member in range(self.members):
            layers, own = [layer[member] for layer in self.layers()], np.flatnonzero(fold == member)
            for rows in np.array_split(own, len(own) // 1024 + 1):
                out[rows] = _forward(layers, self.standardise(inputs[rows]))[-1]
        return out


def _shapes(inputs: int, members: int, outputs: int) -> list[tuple[int, ...]]:
    return [(members, before + 1, after) for before, after in pairwise((inputs, *WIDTHS, outputs))]


def _views(flat: np.ndarray, shapes: list[tuple[int, ...]]) -> list[np.ndarray]:
    parts = np.split(flat, np.cumsum([np.prod(shape) for shape in shapes])[:-1])
    return [part.reshape(shape) for part, shape in zip(parts, shapes, strict=True)]


def _forward(layers: list[np.ndarray], inputs: np.ndarray) -> list[np.ndarray]:
    values = [inputs]
    for layer in layers:
        result = values[-1] @ layer[..., :-1, :]
        result += layer[..., -1:, :]
        values.append(result if layer is layers[-1] else np.maximum(result, 0, out=result))
    return values


def gradient(
    layers: list[np.ndarray],
    inputs: np.ndarray,
    slope: Callable[[np.ndarray], np.ndarray],
    out: list[np.ndarray],
) -> None:
    """Backpropagate one member's mean loss on a batch into `out`."""
    values = _forward(layers, inputs)
    delta, ones = slope(values[-1]) / len(inputs), np.ones(len(inputs), inputs.dtype)
    for depth in reversed(range(len(layers))):
        np.matmul(values[depth].T, delta, out=out[depth][:-1])
        np.matmul(ones, delta, out=out[depth][-1])
        if depth:
            delta = delta @ layers[depth][:-1].T
            delta *= values[depth] > 0


def train(
    start: Committee,
    inputs: np.ndarray,
    lessons: list[tuple[np.ndarray, Slope]],
    noise: float,
    work: Work,
) -> Committee:
    """AdamW. Each member has its own steps × batch of rows of `inputs`, and its own slope."""
    committee = replace(start, parameters=start.parameters.copy())
    jitter = np.random.default_rng(0).standard_normal((5000, inputs.shape[1]), np.float32) * noise
    # Where there are few enough examples to need noise, quicker learning would only memorise.
    turn = np.eye(inputs.shape[1]) if noise else work.alone(lambda: _whitening(start, inputs))
    ready, first = np.empty(inputs.shape, np.float32), committee.layers()[0][:, :-1]

    def prepare(rows: slice) -> None:
        np.matmul(start.standardise(inputs[rows]), turn.astype(np.float32), ready[rows])

    work.map(prepare, [slice(row, row + 2048) for row in range(0, len(inputs), 2048)])
    if start.layers()[-1][:, :-1].any():  # it has learned before, and must not forget
        first[:] = work.alone(lambda: np.linalg.solve(turn, first))

    def teach(member: int) -> None:
        (batches, slope), own = lessons[member], [layer[member] for layer in committee.layers()]
        parameters, steps = np.concatenate([layer.ravel() for layer in own]), len(batches)
        slopes, momentum, energy = np.zeros((3, len(parameters)), np.float32)
        layers, out = (_views(flat, [each.shape for each in own]) for flat in (parameters, slopes))
        for step, rows in enumerate(batches):
            if step % 100 == 0:
                work.pulse()
            values = ready.take(rows, axis=0)
            if noise:
                values += jitter[step * 997 % 4096 :][: len(rows)]
            gradient(layers, values, partial(slope, rows), out)
            rate = RATE * min((step + 1) / (0.05 * steps), (1 - step / steps) / 0.95)
            kept, rate = np.float32(1 - rate * DECAY), rate * (1 - 0.99 ** (step + 1)) ** 0.5
            _descend(parameters, slopes, momentum, energy, kept, np.float32(rate))
        for layer, learned in zip(own, layers, strict=True):
            layer[:] = learned

    work.map(teach, range(committee.members))
    first[:] = work.alone(lambda: turn @ first)
    return committee


def _whitening(committee: Committee, inputs: np.ndarray) -> np.ndarray:
    """Inputs that nearly repeat each other slow learning down. This matrix sets them apart.

    Training reads the inputs times it, and then folds it into the first layer.
    """
    some = committee.standardise(inputs[:: len(inputs) // 20_000 + 1]).astype(np.float64)
    variance, axes = np.linalg.eigh(some.T @ some / len(some))
    gain = (np.maximum(variance, 0) + LEAST_VARIANCE) ** -0.5
    return (axes * gain) @ axes.T / np.sqrt(np.mean(variance * gain**2) + 1e-9)


@kernel
def _descend(
    parameters: np.ndarray,
    slopes: np.ndarray,
    momentum: np.ndarray,
    energy: np.ndarray,
    kept: np.float32,
    rate: np.float32,
) -> None:
    """One step of AdamW. NumPy's many small calls would hold the interpreter's lock."""
    for k in range(len(parameters)):
        # The offset keeps an idle unit's running means out of the slow subnormal range.
        slope = slopes[k] + np.float32(1e-12)
        momentum[k] += np.float32(0.1) * (slope - momentum[k])
        energy[k] += np.float32(0.01) * (slope * slope - energy[k])
        move = momentum[k] / (np.sqrt(energy[k]) + np.float32(1e-7))
        parameters[k] = parameters[k] * kept - rate * move
