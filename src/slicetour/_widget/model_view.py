"""A model's boundaries, surface or credible region, as the browser needs them."""

import time
from functools import cached_property

import numpy as np

from .._index import shading
from .._index.regions import Pictures, Regions
from .._index.steps import Steps
from .._model.why import can_explain
from .._result.pursuit import Pursuit
from .._result.scene import Scene, scene_of_rows
from .._types import Floats, Ints
from .codec import bits
from .payloads import ModelView, Placed
from .plane_scores import COARSE_PIXELS

_SHARP_PIXELS, _OPTIMUM_PIXELS = 384, 128
# A model that takes longer over one coarse picture is painted sharply in steps, which the browser paces.
_SLOW_SECONDS = 0.15
_SECONDS_FOR_PATH, _MOST_STATIONS, _KEPT_PICTURES = 1.5, 24, 4


def framed(result: Pursuit) -> Regions | None:
    """The regions, unless they are the disc of a target."""
    regions = result.index.regions
    return regions if regions and regions.presentation.kind != "target" else None


def drawn_scene(result: Pursuit) -> Scene | None:
    """The rows that lie on every plane, if the model has any."""
    regions = framed(result)
    rows = regions.presentation.rows if regions else None
    if rows is None or not len(rows):
        return None
    return scene_of_rows(result.sample, result.details.drop, np.sort(rows))


def _places(regions: Regions, scene: Scene) -> Ints | None:
    """For each row of the scene, its place among the drawn rows."""
    rows = regions.presentation.rows
    if rows is None or not len(rows):
        return None
    order = np.argsort(rows)
    places: Ints = order[np.searchsorted(rows[order], scene.rows)]
    return places


def model_view(result: Pursuit, scene: Scene) -> ModelView | None:
    if (regions := framed(result)) is None:
        return None
    shown, places = regions.presentation, _places(regions, scene)
    mistaken = None if places is None or shown.mistaken is None else shown.mistaken[places]
    return {
        "kind": shown.kind,
        "value_name": shown.value_name,
        "value_range": np.array(shown.value_range, dtype=np.float64),
        "levels": np.array(shown.levels, dtype=np.float64),
        "shades": {
            "plain": shading.PLAIN,
            "unsure": shading.UNSURE,
            "sure": shading.SURE,
            "surface": shading.SURFACE,
            "line": shading.LINE,
            "far": shading.FAR,
        },
        "every_row": shown.drawn is not None,
        "mistaken": bits(mistaken) if mistaken is not None and mistaken.any() else None,
        "truth": None if places is None or shown.truth is None else [shown.truth[k] for k in places],
        "explanation": shown.explanation,
        "arrow": shown.arrow,
        "explains": can_explain(result),
    }


def placed(regions: Regions, scene: Scene, basis: Floats) -> Placed | None:
    if (placement := regions.place(basis)) is None:
        return None
    places = _places(regions, scene)
    places = np.zeros(0, dtype=np.int64) if places is None else places
    left_out = placement.left_out[places]
    labels = scene.labels if len(places) and regions.classes else None
    codes = () if labels is None else np.setdiff1d(labels.values, labels.values[left_out])
    return {
        "caption": placement.caption,
        "sentence": placement.sentence,
        "misplaced": bits(placement.misplaced[places] & ~left_out),
        "left_out": bits(left_out),
        "shows": [regions.classes[int(code)] for code in codes if code == code],
    }


class Pace:
    """How much a model is asked at once, which depends on how fast it is."""

    def __init__(self, regions: Regions, basis: Floats) -> None:
        self._regions, self._basis = regions, basis
        self._sharp: dict[bytes, Pictures] = {}

    @cached_property
    def _seconds(self) -> float:
        seconds = np.inf
        for _ in range(2):  # the first may have had imports to wait for
            if seconds > _SLOW_SECONDS:
                start = time.perf_counter()
                self._regions.paint(self._basis[None], COARSE_PIXELS, quick=True)
                seconds = time.perf_counter() - start
        return seconds

    @property
    def stations(self) -> int:
        return int(np.clip(_SECONDS_FOR_PATH / max(self._seconds, 1e-3), 2, _MOST_STATIONS))

    @property
    def is_slow(self) -> bool:
        return self._seconds > _SLOW_SECONDS

    @property
    def optimum_pixels(self) -> int:
        return COARSE_PIXELS if self.is_slow else _OPTIMUM_PIXELS

    def sharp(self, basis: Floats, anchor: Floats) -> Pictures | None:
        return self._sharp.get(basis.tobytes() + anchor.tobytes())

    def sharpening(self, regions: Regions, basis: Floats, anchor: Floats) -> Steps[None]:
        if self.sharp(basis, anchor) is None:
            pictures = yield from regions.painting(basis[None], _SHARP_PIXELS, quick=True)
            kept = list(self._sharp.items())[1 - _KEPT_PICTURES :]
            self._sharp = dict([*kept, (basis.tobytes() + anchor.tobytes(), pictures)])
