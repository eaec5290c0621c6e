"""Writing a result: a `.npz` of plain arrays with a JSON header. See docs/file-format.md."""

import json
import os
from dataclasses import replace
from itertools import pairwise
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from .._data.sample import Sample, with_details
from .._files import atomic_write
from .._geometry import between, travel
from .._index.base import Index
from .._index.function import BUILT_IN, FunctionIndex
from .._index.section import SectionIndex
from .._index.stored import StoredIndex
from .._types import Floats, Images, Mask
from .scene import positions_in_slices

if TYPE_CHECKING:
    from .pursuit import Pursuit

FORMAT, VERSION = "slicetour.pursuit", 1
# Of streamed data, the rows that are kept for drawing.
_STREAMED_ROWS = 1_000_000
_COARSE_PIXELS, _SHARP_PIXELS, _RADIANS_PER_IMAGE = 48, 256, 0.06

Arrays = dict[str, NDArray[Any]]


def write(result: "Pursuit", path: str | os.PathLike[str]) -> None:
    arrays: Arrays = {}
    with atomic_write(path) as file:
        header = {
            "format": FORMAT,
            "version": VERSION,
            "method": result._method,
            "sample": _pack_sample(*_rows_to_keep(result), arrays),
            "routes": [
                _pack_route(each, f"route{k}", arrays)
                for k, each in enumerate((result, *result.alternatives))
            ],
            # After the routes: painting them can meet a class that the search did not.
            "index": _pack_index(result.index, arrays),
            "significance": [{"p_value": test.p_value, "cautions": test._cautions} for test in result._tests],
        }
        arrays["header"] = np.frombuffer(json.dumps(header).encode(), dtype=np.uint8)
        entries: dict[str, Any] = arrays
        np.savez(file, **entries)


def _rows_to_keep(result: "Pursuit") -> tuple[Sample, Mask]:
    if result.sample.details.source is None:
        return result.sample, result._drop.points
    frames = np.array([*(other.basis for other in result.alternatives), *result.path])
    scene = result._scene(_STREAMED_ROWS, frames)
    sample = replace(
        with_details(result.sample, labels=scene.labels, uniform=scene.sampled),
        points=scene.points,
        rows=scene.rows,
    )
    return sample, scene.dropped


def _pack_sample(sample: Sample, dropped: Mask, arrays: Arrays) -> dict[str, Any]:
    scaling, labels, ids = sample.details.scaling, sample.details.labels, sample.details.ids
    present = {
        "points": sample.points,
        "rows": sample.rows,
        "dropped": dropped,
        "uniform": sample.details.uniform,
        "center": scaling.center,
        "spread": scaling.spread,
        "mixing": scaling.mixing,
        "labels": None if labels is None else labels.values,
        "ids": ids if ids is None or ids.dtype.kind in "iufM" else np.array([str(item) for item in ids]),
    }
    arrays.update({f"sample.{name}": array for name, array in present.items() if array is not None})
    return {
        "n_rows": sample.n_rows,
        "finite": sample.details.complete,
        "columns": sample.columns,
        "input_columns": sample.input_columns,
        "scale": sample.details.scale,
        "radius": sample.radius,
        "ball": sample.details.ball,
        "notes": sample.notes,
        "labels": labels and {"name": labels.name, "categories": labels.categories},
    }


def _pack_index(index: Index, arrays: Arrays) -> dict[str, Any]:
    arrays.update({"index.anchor": index.anchor, "index.center": index.center})
    geometry = {"h": index.h, "radius": index.radius}
    if isinstance(index, SectionIndex) and not index._streamed:
        options = {
            name: value.tolist() if isinstance(value, np.ndarray) else value
            for name, value in index._options.as_dict().items()
        }
        return geometry | {"type": "section", "options": options}
    if isinstance(index, FunctionIndex) and BUILT_IN.get(index._name) is index._function:
        return geometry | {"type": "built-in", "name": index._name}
    missing = (
        "model" if index._classes is not None else "streamed rows" if index._streamed else "index function"
    )
    return geometry | {
        "type": "stored",
        "missing": index._missing if isinstance(index, StoredIndex) else missing,
        "kind": index._settings.get("kind"),
        "classes": index._classes,
        "target": index._target,
    }


def _pack_route(result: "Pursuit", prefix: str, arrays: Arrays) -> dict[str, Any]:
    arrays.update({f"{prefix}.path": result.path, f"{prefix}.values": result.values})
    if result.sample.details.source is not None:
        arrays[f"{prefix}.slice"] = positions_in_slices(
            result.sample, result.path[-1:], result.index, result.sample.n_rows
        )
    elif result._saved_slice is not None:
        arrays[f"{prefix}.slice"] = result._saved_slice
    regions = _painted(result)
    for k, (bases, images) in enumerate(regions):
        arrays.update({f"{prefix}.regions{k}.bases": bases, f"{prefix}.regions{k}.images": images})
    return {"evaluations": result.evaluations, "regions": len(regions)}


def _painted(result: "Pursuit") -> list[tuple[Floats, Images]]:
    index, path = result.index, result.path
    if index._classes is None or not index._live:
        return list(index._saved_regions)
    legs = [path[:1]]
    for a, b in pairwise(path):
        images = int(np.ceil(travel(a, b) / _RADIANS_PER_IMAGE))
        legs.append(between(a, b, np.linspace(0, 1, images + 1)[1:]))
    stacks = (np.concatenate(legs), _COARSE_PIXELS), (path[-1:], _SHARP_PIXELS)
    return [(bases, index._regions(bases, size)) for bases, size in stacks]
