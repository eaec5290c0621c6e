"""The keywords of `SectionIndex`, checked."""

from dataclasses import dataclass, fields
from typing import Any

import numpy as np

from .._checks import choice, count, floats, positive
from .._types import Floats
from .grid import SMOOTH_RINGS, SMOOTH_SECTORS
from .reference import REFERENCES, Reference

MOST_BINS = 10_000
MOST_RINGS = 100


@dataclass(frozen=True, eq=False)
class Options:
    h: float
    bins: tuple[int, int]
    binning: str
    rings: str | Floats
    kind: str
    q: float
    eps: str | Floats
    sigmas: float
    weights: str | Floats | None
    reference: str | Reference | None
    rotations: int
    overflow: str
    contrast: str
    smooth: float | None

    @property
    def square(self) -> bool:
        return self.binning == "square"

    def as_dict(self) -> dict[str, Any]:
        return {field.name: getattr(self, field.name) for field in fields(self)}


OPTION_NAMES = tuple(field.name for field in fields(Options))


def check_options(given: dict[str, Any]) -> Options:
    rings = _rings(given["rings"])
    bins = _bins(given["bins"])
    bins = bins if isinstance(rings, str) else (len(rings) - 1, bins[1])
    weights, smooth, reference = given["weights"], given["smooth"], given["reference"]
    options = Options(
        h=positive("h", given["h"]),
        bins=bins,
        binning=choice("binning", given["binning"], ("polar", "square")),
        rings=rings,
        kind=choice("kind", given["kind"], ("hole", "grain")),
        q=positive("q", given["q"]),
        eps=_per_bin("eps", given["eps"], "auto", bins),
        sigmas=float(_not_negative("sigmas", given["sigmas"], scalar=True)),
        weights=None if weights is None else _per_bin("weights", weights, "mass", bins),
        reference=reference
        if isinstance(reference, Reference)
        else choice("reference", reference, REFERENCES),
        rotations=count("rotations", given["rotations"]),
        overflow=choice("overflow", given["overflow"], ("drop", "outer")),
        contrast=choice("contrast", given["contrast"], ("difference", "log_ratio")),
        smooth=None if smooth is None else positive("smooth", smooth),
    )
    _check_together(options)
    return options


def _check_together(options: Options) -> None:
    if not 0.05 <= options.q <= 20:
        raise ValueError(
            f"q={options.q:g} is beyond what floating point can score. Give a q from 0.05 to 20."
        )
    first, second = options.bins
    cells = (
        first * second * options.rotations * (1 if options.smooth is None else SMOOTH_RINGS * SMOOTH_SECTORS)
    )
    if cells > MOST_BINS or first > MOST_RINGS:
        raise ValueError(
            f"bins={options.bins} needs {cells:,} cells, counting rotations and smoothing. The limits are "
            f"{MOST_BINS:,} cells and {MOST_RINGS} rings. Ask for fewer."
        )
    polar_only = {
        "rings": not isinstance(options.rings, str) or options.rings != "width",
        "rotations": options.rotations > 1,
        "smooth": options.smooth is not None,
        "reference": options.reference in ("radial", "normal"),
    }
    for name, used in polar_only.items():
        if used and options.square:
            raise ValueError(f"This {name}= needs polar bins. Leave it out, or use binning='polar'.")


def _bins(value: Any) -> tuple[int, int]:
    if isinstance(value, str) or np.shape(value) != (2,):
        raise ValueError(f"bins must be a pair, such as (5, 10) for 5 rings of 10 sectors, not {value!r}.")
    return count("bins[0]", value[0]), count("bins[1]", value[1])


def _rings(value: Any) -> str | Floats:
    if isinstance(value, str):
        return choice("rings", value, ("width", "mass"))
    edges = floats("rings", value)
    if edges.ndim != 1 or len(edges) < 2 or edges[0] != 0 or (np.diff(edges) <= 0).any():
        raise ValueError(
            "rings must be 'width', 'mass', or edges that rise from 0, such as [0, 0.5, 0.8, 1]."
        )
    return edges


def _not_negative(name: str, value: Any, scalar: bool = False) -> Floats:
    array = floats(name, value)
    if (array < 0).any() or (scalar and array.ndim):
        raise ValueError(f"{name} must be {'one number, ' if scalar else ''}0 or more, not {value!r}.")
    return array


def _per_bin(name: str, value: Any, word: str, bins: tuple[int, int]) -> str | Floats:
    if isinstance(value, str):
        return choice(name, value, (word,))
    array = _not_negative(name, value)
    if array.shape in ((), bins, (bins[0], 1)):
        return array
    if array.shape in ((bins[0],), (bins[0] * bins[1],)):
        return array.reshape(bins[0], -1)
    raise ValueError(
        f"{name} has shape {array.shape}. Give one number, one for each of the {bins[0]} rings, "
        f"or a {bins[0]} × {bins[1]} array."
    )
