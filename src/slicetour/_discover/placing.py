"""Better places for what differs between two tables. The p-values are settled, so the tables may be told apart."""

import numpy as np

from .cloud import Cloud
from .evidence import Detection
from .exact_counts import compare, is_large
from .polishing import polish
from .space import Space
from .window import Window, squares_of

# In a ball's radii, how far the mean of its rows may be from its centre.
_LOPSIDED = 0.4


def placings(
    spaces: tuple[Space, Space], kept: list[Detection], scaled: Cloud, pooled: Cloud, rng: np.random.Generator
) -> tuple[list[Detection], list[Detection]]:
    """Each window where it is clearest, and where it best describes its rows. `scaled` is the second table."""
    first = spaces[0].cloud
    moved = compare(
        spaces, [polish(first, scaled, test.window, test.sign, rng, stretch=False) for test in kept]
    )
    clearest = [new if _is_clearer(new, old, 8) else old for old, new in zip(kept, moved, strict=True)]
    placed = _preferring(spaces, [_on_its_excess(test, first, scaled) for test in clearest], clearest, 0.6)
    placed = _preferring(spaces, [_about_its_rows(test.window, pooled) for test in placed], placed, 1 / 3)
    return clearest, placed


def _preferring(
    spaces: tuple[Space, Space], windows: list[Window], tests: list[Detection], share: float
) -> list[Detection]:
    """Each window in place of its test's, if it keeps this share of the evidence."""
    pairs = zip(compare(spaces, windows), tests, strict=True)
    return [new if _is_clearer(new, old, (1 - share) * old.log_p) else old for new, old in pairs]


def _on_its_excess(test: Detection, first: Cloud, second: Cloud) -> Window:
    """A ball that holds a feature at one side is as clear as one about it. This moves it to the middle."""
    window, p = test.window, len(first.points)
    near = [cloud.near(window.centre, 2.5 * window.semi_axes[0]) for cloud in (first, second)]
    points = np.hstack([cloud.points for cloud in near]).astype(np.float64)
    weights = test.sign * np.concatenate([near[0].weights, -near[1].weights])
    for _ in range(3):
        excess = weights * (window.squares(points) < 1.2)
        if excess.sum() <= 0:
            break
        centre = points @ excess / excess.sum()
        variance = np.sum((points - centre[:, None]) ** 2, axis=0) @ excess / excess.sum()
        filled = np.sqrt(max(variance, 0) * (p + 2) / p) / test.window.semi_axes[0]
        window = Window.ball(centre, test.window.semi_axes[0] * np.clip(filled, 0.6, 1.1))
    return window


def _about_its_rows(window: Window, pooled: Cloud) -> Window:
    """A large ball may lie mostly outside the cloud, and then its centre says nothing of where the rows differ."""
    own = window.own(pooled.points)
    inside = np.flatnonzero(squares_of(own) < 1)
    if len(inside) < 10 * len(own) or np.linalg.norm(own[:, inside].mean(axis=1)) < _LOPSIDED:
        return window
    return Window.about(pooled.points[:, inside], 0.6)


def _is_clearer(new: Detection, old: Detection, margin: float) -> bool:
    return new.sign == old.sign and new.log_p < old.log_p - margin and is_large(new)
