"""A small network that imitates a model, so that planes can follow its gradients without asking the model."""

import numpy as np

from ..._types import Floats, Singles

_HIDDEN, _BATCH, _RATE, _DECAY = 64, 160, 0.012, 0.02


def softmax(scores: Singles) -> Singles:
    # With the long axis last, and never so small as to be subnormal: either would be many times slower.
    columns = np.ascontiguousarray(scores.T)
    raised = np.exp(np.maximum(columns - columns.max(axis=0), -18))
    shares: Singles = (raised / raised.sum(axis=0)).T
    return shares


class Surrogate:
    """A linear map plus one hidden layer. It has a score for each of `classes`, or with None, one number."""

    def __init__(self, p: int, classes: int | None, rng: np.random.Generator) -> None:
        self.classes, self._rng, outputs = classes, rng, classes or 1
        initial = (
            rng.standard_normal((p, _HIDDEN)) / np.sqrt(p),
            rng.standard_normal(_HIDDEN) / 2,
            np.zeros((_HIDDEN, outputs)),
            np.zeros((p, outputs)),
            np.zeros(outputs),
        )
        self._weights = [part.astype(np.float32) for part in initial]

    def _forward(self, points: Singles) -> tuple[Singles, Singles]:
        inward, bias, outward, direct, offset = self._weights
        hidden = points @ inward
        hidden += bias
        hidden *= hidden > 0
        return hidden, hidden @ outward + points @ direct + offset

    def learn(self, points: Singles, answers: Floats, weights: Floats, steps: int) -> None:
        """Go on from the present fit, by Adam. Points are drawn in proportion to their weights."""
        means, squares = ([np.zeros_like(part) for part in self._weights] for _ in range(2))
        batches = self._rng.choice(len(points), (steps, _BATCH), p=weights / weights.sum())
        wanted = answers.astype(np.intp) if self.classes else answers.astype(np.float32)[:, None]
        for step, rows in enumerate(batches, 1):
            batch = points[rows]
            hidden, errors = self._forward(batch)
            if self.classes:
                errors = softmax(errors)
                errors[np.arange(_BATCH), wanted[rows]] -= 1
            else:
                errors = np.clip(errors - wanted[rows], -1, 1)
            inner = (errors @ self._weights[2].T) * (hidden > 0)
            slopes = batch.T @ inner, inner.sum(0), hidden.T @ errors, batch.T @ errors, errors.sum(0)
            rate = _RATE * min(step / 20, 1, 2 * (1 - step / steps)) * (1 - 0.99**step) ** 0.5
            for part, slope, mean, square in zip(self._weights, slopes, means, squares, strict=True):
                mean += 0.1 * (slope - mean)
                square += 0.01 * (slope * slope - square)
                part -= rate * (mean / (np.sqrt(square) + 1e-6) + _DECAY * part)

    def disagreement(self, points: Singles, answers: Floats) -> tuple[Singles, Singles]:
        """How far the network is from each answer, and the gradient of that with respect to the point."""
        hidden, outputs = self._forward(points)
        if self.classes:
            # Bounded, unlike the log loss, so that rows that no plane can place do not pull it about.
            own = np.arange(len(points)), answers.astype(np.intp)
            errors = softmax(np.float32(0.5) * outputs)
            root = np.sqrt(errors[own])
            errors[own] -= 1
            losses, errors = 1 - root, errors * (np.float32(0.25) * root)[:, None]
        else:
            errors = outputs - answers.astype(np.float32)[:, None]
            losses, errors = errors[:, 0] ** 2, 2 * errors
        inward, _, outward, direct, _ = self._weights
        return losses, ((errors @ outward.T) * (hidden > 0)) @ inward.T + errors @ direct.T
