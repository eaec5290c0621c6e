"""Reading a saved result. See docs/file-format.md."""

import json
import os
import zipfile
import zlib
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from .._data.labels import Labels
from .._data.rows import Drop, held_columns, sample_rows
from .._data.sample import Details, Sample
from .._data.scaling import Scaling
from .._geometry import as_bases
from .._index.base import Index, frozen
from .._index.function import BUILT_IN, FunctionIndex
from .._index.section import SectionIndex
from .._index.stored import StoredIndex
from .pursuit import Pursuit
from .significance import Significance
from .storage import FORMAT, VERSION, Arrays

# All that a cut, altered or foreign file can raise on its way through zipfile, NumPy and the checks below.
_DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    EOFError,
    OSError,
    RuntimeError,
    LookupError,
    TypeError,
    ValueError,
    SyntaxError,
)


def load(path: str | os.PathLike[str]) -> Pursuit:
    """Read a result that `Pursuit.save` wrote. Nothing in the file is executed.

    Example:
        >>> import slicetour
        >>> slicetour.SliceTour(slicetour.load("set_b.npz"))  # doctest: +SKIP
    """
    name = os.fspath(path)
    with Path(path).expanduser().open("rb") as file:
        try:
            arrays = _read_arrays(file)
            header = json.loads(arrays["header"].tobytes())
            if header["format"] != FORMAT:
                raise ValueError(f"its format is {header['format']!r}")
            if header["version"] <= VERSION:
                return _pursuit(header, arrays)
        except _DAMAGE as error:
            cause = f"it lacks {error}" if isinstance(error, KeyError) else error
            raise ValueError(
                f"{name!r} is damaged, or is not a result that slicetour saved ({cause}). Restore it from a copy, "
                "or save the result again."
            ) from error
    raise ValueError(
        f"{name!r} has format version {header['version']}, which is newer than this slicetour reads ({VERSION}). "
        "Upgrade slicetour to open it."
    )


def _read_arrays(file: Any) -> Arrays:
    with zipfile.ZipFile(file) as archive:
        if (broken := archive.testzip()) is not None:
            raise ValueError(f"{broken} fails its checksum")
        return {
            name.removesuffix(".npy"): np.lib.format.read_array(archive.open(name), allow_pickle=False)
            for name in archive.namelist()
        }


def _optional_tuple(items: list[str] | None) -> tuple[str, ...] | None:
    return None if items is None else tuple(items)


def _sample(saved: dict[str, Any], arrays: Arrays) -> Sample:
    points, rows, labels = arrays["sample.points"], arrays["sample.rows"], saved["labels"]
    per_point = (arrays.get(f"sample.{name}", rows) for name in ("dropped", "uniform", "labels", "ids"))
    if points.shape != (len(rows), len(saved["columns"])) or any(
        array.shape != rows.shape for array in per_point
    ):
        raise ValueError("its arrays differ in length")
    points.flags.writeable = False
    return Sample(
        points=points,
        rows=rows,
        n_rows=saved["n_rows"],
        columns=tuple(saved["columns"]),
        input_columns=tuple(saved["input_columns"]),
        radius=saved["radius"],
        notes=tuple(saved["notes"]),
        details=Details(
            scaling=Scaling(arrays["sample.center"], arrays["sample.spread"], arrays.get("sample.mixing")),
            scale=saved["scale"],
            complete=saved["finite"],
            ball=saved["ball"],
            labels=labels
            and Labels(labels["name"], _optional_tuple(labels["categories"]), arrays["sample.labels"]),
            ids=arrays.get("sample.ids"),
            uniform=arrays.get("sample.uniform"),
        ),
    )


def _index(saved: dict[str, Any], arrays: Arrays, sample: Sample, drop: Drop) -> Index:
    h, radius, anchor, center = saved["h"], saved["radius"], arrays["index.anchor"], arrays["index.center"]
    if saved["type"] == "section":
        return SectionIndex(
            sample_rows(sample, drop), radius=radius, anchor=anchor, center=center, **saved["options"]
        )
    if saved["type"] == "built-in":
        columns = held_columns(sample, drop)
        return FunctionIndex(
            BUILT_IN[saved["name"]], columns, h=h, radius=radius, anchor=anchor, center=center
        )
    classes = _optional_tuple(saved["classes"])
    return StoredIndex((h, radius, anchor, center), saved["missing"], saved["kind"], classes, saved["target"])


def _pursuit(header: dict[str, Any], arrays: Arrays) -> Pursuit:
    sample, drop = _sample(header["sample"], arrays), Drop(arrays["sample.dropped"])
    index = _index(header["index"], arrays, sample, drop)
    tests = [Significance(test["p_value"], tuple(test["cautions"])) for test in header["significance"]]

    def route(prefix: str, saved: dict[str, Any]) -> Pursuit:
        path, values = (
            as_bases(arrays[f"{prefix}.path"], len(sample.columns), "path"),
            arrays[f"{prefix}.values"],
        )
        if values.shape != (len(path),):
            raise ValueError("its path and values differ in length")
        own = index
        if saved["regions"]:
            own = index._with()
            stacks = (f"{prefix}.regions{k}" for k in range(saved["regions"]))
            own._saved_regions = [(arrays[f"{stack}.bases"], arrays[f"{stack}.images"]) for stack in stacks]
        extras = saved["evaluations"], arrays.get(f"{prefix}.slice"), tests
        return Pursuit(frozen(path), frozen(values), sample, own, drop, header["method"], (), *extras)

    best, *others = (route(f"route{k}", saved) for k, saved in enumerate(header["routes"]))
    return replace(best, alternatives=tuple(others))
