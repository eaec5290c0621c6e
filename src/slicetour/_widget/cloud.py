"""Rows as the browser draws them."""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._data.sample import Sample, evenly_weighted
from .._data.table import spaced_rows
from .._geometry import random_planes
from .._index.base import Index
from .._palette import THEMES
from .._result.pursuit import Pursuit
from .._result.scene import Scene
from .._types import Floats
from .._view.finding import plain_plot
from .codec import bits, whole
from .legend import Coloring
from .model_view import model_view
from .payloads import About, Cloud, Units

MOST_POINTS, MOST_NUMBERS = 1_000_000, 12_000_000
_LONGEST_IDENTIFIER = 60
_FAR = float(np.finfo(np.float32).max)


def in_drawing_order(scene: Scene) -> Scene:
    """The even sample first; and shuffled, so that the last class of a sorted table does not cover the rest."""
    if scene.labels is None and scene.sampled.all():
        return scene
    shuffled = np.random.default_rng(0).permutation(len(scene.rows))
    order = shuffled[np.argsort(~scene.sampled[shuffled], kind="stable")]
    return replace(
        scene,
        points=scene.points[order],
        rows=scene.rows[order],
        labels=scene.labels and scene.labels.part(order),
        ids=None if scene.ids is None else scene.ids[order],
        dropped=scene.dropped[order],
        row_weights=None if scene.row_weights is None else scene.row_weights[order],
        sampled=scene.sampled[order],
    )


def cloud(scene: Scene, coloring: Coloring) -> Cloud:
    numeric = scene.labels is not None and coloring.ends is not None
    return {
        "points": np.clip(scene.points.T, -_FAR, _FAR).astype(np.float32, order="C"),
        "rows": whole(scene.rows),
        "codes": coloring.codes(scene.labels, len(scene.rows)),
        "numbers": scene.labels.values if scene.labels and numeric else None,
        "ids": None if scene.ids is None else _identifiers(scene.ids),
        "dropped": bits(scene.dropped) if scene.dropped.any() else None,
        "ink": None if (ink := scene.ink) is None else ink.astype(np.float32),
        "uniform": int(scene.sampled.sum()),
        "weight": scene.weight,
    }


def _identifiers(ids: NDArray[Any]) -> dict[str, NDArray[Any]]:
    texts = np.datetime_as_string(ids, unit="auto") if ids.dtype.kind == "M" else ids
    encoded = [str(item)[:_LONGEST_IDENTIFIER].encode(errors="replace") for item in texts.tolist()]
    return {
        "text": np.frombuffer(b"".join(encoded), dtype=np.uint8),
        "ends": whole(np.cumsum([len(text) for text in encoded], dtype=np.int64)),
    }


def adjustable(index: Index) -> list[str]:
    return sorted(index.settings if index.hints.live else ("h", "anchor"))


def about(result: Pursuit, scene: Scene, last: Floats, finding: int | None) -> About:
    """What lasts for as long as the sample does."""
    sample, index, regions = result.sample, result.index, result.index.regions
    points = scene.points[spaced_rows(int(scene.sampled.sum()), 5_000)]
    if sample.details.weights is not None:  # most rows of a nested sampler are far out, and weigh nothing
        points = evenly_weighted(sample, 5_000).T
    planes = np.concatenate([last[None], random_planes(np.random.default_rng(0), 8, len(last))])
    radii = np.linalg.norm(np.clip(points, -_FAR, _FAR) @ planes, axis=2)
    # Nearly all rows, on the last plane and on most others, unless wild ones would shrink the rest to a dot.
    outermost = np.quantile(radii, 0.999, axis=1, method="higher")
    reach = min(1.04 * float(max(outermost[0], np.median(outermost))), 2.2 * index.radius)
    # The whole ball too, unless it is mostly empty in projection, as it is with many columns.
    whole = index.radius if regions else max(min(index.radius, 1.3 * reach), reach) or index.radius
    middle, extent = result.details.framing or (np.zeros(len(last)), whole)
    return {
        "columns": sample.columns,
        "units": _units(sample, whole),
        "themes": THEMES,
        "total": scene.total,
        "radius": index.radius,
        "middle": middle,
        "extent": extent,
        "spread": float(np.median(radii)) or index.radius,
        "home": sample.to_units(index.anchor),
        "adjustable": adjustable(index),
        "paints": regions is not None,
        "probed": sample.details.scale == "bounds",
        "target": regions.target_name if regions else None,
        "rough": index.hints.streamed,
        "live": index.hints.live,
        "offline": False,
        "model": model_view(result, scene),
        "finding": finding,
        "left": None,
        "plain": None if finding is None else plain_plot(result)._asdict(),
        "discoverable": regions is None and sample.details.uniform is None,
    }


def _units(sample: Sample, extent: float) -> Units:
    scaling = sample.details.scaling
    mixing = np.eye(len(scaling.center)) if scaling.mixing is None else scaling.mixing
    forward = np.linalg.pinv(mixing) * scaling.spread
    return {
        "names": sample.input_columns,
        "origin": scaling.center,
        "forward": forward,
        "backward": mixing / scaling.spread[:, None],
        "reach": extent * np.hypot.reduce(forward, axis=0),
        "reduced": len(sample.columns) < len(sample.input_columns),
    }
