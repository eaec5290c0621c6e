"""From the constructor's arguments to a stage and the first value of every trait."""

import inspect
from typing import Any

import numpy as np

from .._checks import count, generator, reject_unknown
from .._pursue import pursue
from .._result.pursuit import Pursuit, continued, unsearched
from . import route, settings
from .cloud import MOST_NUMBERS, MOST_POINTS
from .readings import Settings
from .stage import Stage

# In the order in which they are set: `hidden` may name the overlay's classes.
_DISPLAY: dict[str, Any] = {
    "speed": 1,
    "loop": False,
    "view": "slice",
    "zoom": 1,
    "pan": (0, 0),
    "shares": "difference",
    "show_bins": False,
    "overlay": None,
    "hidden": (),
    "selection": (),
    "theme": "auto",
    "searching": False,
}
_OWN = (*_DISPLAY, "basis", "position", "playing")


def opening(
    data: Any, tour: Any, max_points: int | None, keywords: dict[str, Any]
) -> tuple[Stage, dict[str, Any], np.random.Generator]:
    reject_unknown("SliceTour", keywords, {*inspect.signature(pursue).parameters, *_OWN})
    route.check_tour(tour)
    given = {name: keywords.pop(name) for name in _OWN if name in keywords}
    for name in given.keys() & settings.PLAIN.keys():  # before a search that may be long
        settings.PLAIN[name](None, given[name])
    limit = None if max_points is None else count("max_points", max_points, 100)
    name = tour if isinstance(tour, str) else "planned"
    rng = generator(keywords.get("seed"))

    if isinstance(data, Pursuit):
        result, searched, adjusted = data, True, _adjustments(keywords)
    else:
        needs_best = name == "guided" or (name == "local" and keywords.get("start") is None)
        keywords.setdefault("search", "auto" if needs_best else None)
        result, searched, adjusted = pursue(data, **keywords), keywords["search"] is not None, {}
    path = route.path_for(tour, result.path, rng)
    if not searched:
        result = continued(result, unsearched(path, result.index), result.index)
    stage = Stage(result, path, limit or min(MOST_POINTS, MOST_NUMBERS // path.shape[1]))

    # A guided tour rests on its find until a browser plays it, so that a script can use `in_slice` at once.
    position = given.get("position", len(path) - 1 if name == "guided" else 0)
    position = settings.position_on(path, position)
    place = {
        "path": path,
        "position": position,
        "basis": route.plane_at(path, position),
        "playing": len(path) > 1 and not given.keys() & {"basis", "position"},
    }
    display = _DISPLAY | {"loop": name in ("grand", "local")}
    return stage, place | stage.settings._asdict() | adjusted | display | given, rng


def _adjustments(keywords: dict[str, Any]) -> dict[str, Any]:
    if too_late := sorted(keywords.keys() - {*Settings._fields, "seed", "progress"}):
        raise TypeError(
            f"The data is a Pursuit already, so {too_late[0]}= comes too late. Give it to pursue()."
        )
    return {name: value for name, value in keywords.items() if name in Settings._fields and value is not None}
