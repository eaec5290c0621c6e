"""The search for the plane on which a model's answers agree best with its answers for the rows.

Asking the model about every row on thousands of planes would take minutes. So planes descend on a surrogate,
the model judges the few that result, and its answers on them correct the surrogate where it matters.
"""

from collections.abc import Callable, Sequence

import numpy as np

from ..._geometry import orthonormalise, random_planes
from ..._index.steps import Steps
from ..._search.auto import distinct_best
from ..._types import Floats, Ints, Singles
from ..agreement import Answered, onto_plane
from ..planes import leading_plane, natural_planes, scatter_of
from .surrogate import Surrogate

_FIRST_LESSON, _LATER_LESSONS = 400, 150
_DESCENT_STEPS, _DESCENT_ROWS = 60, 160
# Of planes that agree equally, the one that shows more of the rows' spread is nearer to them.
_WORTH_OF_SPREAD = 0.03


class PlaneFit:
    """`pool` holds rows and points like them. `ask` gives the model's answers for prepared points."""

    def __init__(
        self, ask: Callable[[Floats], Steps[Floats]], pool: Answered, anchor: Floats, rng: np.random.Generator
    ) -> None:
        self._ask, self._anchor, self._rng, self._numeric = ask, anchor, rng, pool.numeric
        self._unit = float(np.sqrt(np.mean(pool.points.var(axis=0))))
        self._middle, self._deviation = pool.answers.mean(), pool.answers.std() or 1
        # One more class stands for any that the pool lacks.
        self._classes = None if pool.numeric else int(pool.answers.max()) + 2
        self._surrogate = Surrogate(len(anchor), self._classes, rng)
        self._pool, self._lessons = pool, [pool]
        self._taught = False

    @property
    def judged(self) -> int:
        """How many planes the model has been asked about."""
        return len(self._lessons) - 1

    def climb(
        self, rows: Answered, starts: Sequence[Floats], rounds: int, judged: int
    ) -> Steps[list[Floats]]:
        """Planes for these rows, best first. Each round asks the model about two planes of `judged` points."""
        judges, scatter = (
            rows.thinned(self._rng, judged),
            scatter_of(rows.points - self._anchor, rows.weights),
        )
        scatter /= np.linalg.eigvalsh(scatter)[-2:].sum()
        if not self._taught:
            yield from self._learn()
        p, planes, merits = len(self._anchor), list[Floats](), list[float]()
        candidates = np.array(
            [
                *starts,
                *natural_planes(rows),
                self._gradient_plane(rows, scatter),
                *random_planes(self._rng, 3, p),
            ]
        )
        for number in range(rounds):
            if number:
                yield from self._learn()
                best = np.array(planes)[distinct_best(np.array(planes), np.array(merits), 2)]
                shaken = orthonormalise(best[0] + 0.5 * random_planes(self._rng, 2, p))
                candidates = np.concatenate([best, shaken])
            reached, losses = yield from self._descend(
                rows, scatter, candidates, 0.12 if number < 2 else 0.06
            )
            for plane in reached[distinct_best(reached, -losses, 2)]:
                planes.append(plane)
                merits.append((yield from self._merit(judges, plane)))
        return [planes[k] for k in np.argsort(merits)[::-1]]

    def _merit(self, rows: Answered, plane: Floats) -> Steps[float]:
        """Ask the model how the plane does, and keep its answers as a lesson."""
        feet = onto_plane(rows.points, plane, self._anchor)
        painted = yield from self._ask(feet)
        self._lessons.append(Answered(feet, painted, self._numeric))
        scatter = scatter_of(rows.points - self._anchor, rows.weights)
        shown = np.trace(plane.T @ scatter @ plane) / np.linalg.eigvalsh(scatter)[-2:].sum()
        return rows.agreement(painted) + _WORTH_OF_SPREAD * float(shown)

    def _offsets(self, points: Floats) -> Singles:
        return ((points - self._anchor) / self._unit).astype(np.float32)

    def _targets(self, answers: Floats) -> Floats:
        if self._classes is not None:
            return np.minimum(answers, self._classes - 1)
        standard: Floats = (answers - self._middle) / self._deviation
        return standard

    def _learn(self) -> Steps[None]:
        """Half from the pool; of the rest, the newest lessons count most."""
        ages = np.arange(len(self._lessons) - 1)[::-1]
        shares = [1, *(0.85**ages / np.sum(0.85**ages))]
        sizes = [len(lesson.answers) for lesson in self._lessons]
        weights = np.repeat(np.divide(shares, sizes), sizes)
        weights[: sizes[0]] = self._pool.weights
        points = self._offsets(np.concatenate([lesson.points for lesson in self._lessons]))
        targets = self._targets(np.concatenate([lesson.answers for lesson in self._lessons]))
        self._surrogate.learn(points, targets, weights, _LATER_LESSONS if self._taught else _FIRST_LESSON)
        self._taught = True
        yield

    def _gradient_plane(self, rows: Answered, scatter: Floats) -> Floats:
        """The plane in which the surrogate changes most."""
        wrong = self._targets(self._rng.permutation(rows.answers))
        slopes = self._surrogate.disagreement(self._offsets(rows.points), wrong)[1]
        return leading_plane(scatter_of(slopes.astype(np.float64)), scatter)

    def _descend(
        self, rows: Answered, scatter: Floats, planes: Floats, stride: float
    ) -> Steps[tuple[Floats, Floats]]:
        """Where each plane comes to rest on the surrogate, and its loss there."""
        offsets, targets, (m, p, _) = self._offsets(rows.points), self._targets(rows.answers), planes.shape

        def evaluate(chosen: Ints) -> tuple[Floats, Floats]:
            batch, bases = offsets[chosen], planes.astype(np.float32)
            flat = batch @ bases
            feet = (flat @ bases.transpose(0, 2, 1)).reshape(-1, p)
            losses, pulls = self._surrogate.disagreement(feet, np.tile(targets[chosen], m))
            pulls = pulls.reshape(m, -1, p)
            slopes = (pulls.transpose(0, 2, 1) @ flat + batch.T @ (pulls @ bases)) / len(batch)
            spread = _WORTH_OF_SPREAD * scatter @ planes
            return losses.reshape(m, -1).mean(axis=1) - np.sum(
                spread * planes, axis=(1, 2)
            ), slopes - 2 * spread

        batches = self._rng.choice(len(targets), (_DESCENT_STEPS, _DESCENT_ROWS), p=rows.weights)
        drift, size = np.zeros_like(planes), np.zeros((m, 1, 1))
        for step, chosen in enumerate(batches):
            slopes = evaluate(chosen)[1]
            # Turning within the plane changes nothing, so only the part that leaves it counts.
            slopes -= planes @ (planes.transpose(0, 2, 1) @ slopes)
            drift += 0.2 * (slopes - drift)
            size += (np.sum(slopes**2, axis=(1, 2), keepdims=True) - size) / min(step + 1, 10)
            planes = orthonormalise(
                planes - 2 * stride * (1 - step / len(batches)) * drift / np.sqrt(size + 1e-18)
            )
        yield
        return planes, evaluate(batches[:8].ravel())[0]
