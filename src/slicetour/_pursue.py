"""The main job: prepare the data, build the index, search."""

from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from ._checks import choice, generator, reject_unknown
from ._data.prepare import build_sample, with_ball
from ._data.rows import read_drop
from ._data.sample import Sample
from ._geometry import as_basis, random_planes
from ._index.defaults import INDEX_KEYWORDS, make_index
from ._index.function import IndexFunction
from ._result.pursuit import Pursuit
from ._search.driver import SEARCHES, Search, check_controls
from ._search.protocol import Controls
from ._types import Seed

_PREPARE_KEYWORDS = frozenset({"columns", "color", "scale", "radius", "components"})
_OWN_KEYWORDS = frozenset(
    {
        "drop",
        "method",
        "search",
        "start",
        "seed",
        "progress",
        "index",
        "step",
        "cooling",
        "tries",
        "stop_at",
        "budget",
    }
)
PURSUE_KEYWORDS = _OWN_KEYWORDS | _PREPARE_KEYWORDS | INDEX_KEYWORDS


def pursue(
    data: Any,
    *,
    drop: Any = None,
    method: Literal["robust", "paper"] = "robust",
    search: Literal["auto", "better", "annealing", "geodesic", "polish"] | None = "auto",
    start: ArrayLike | None = None,
    seed: Seed = None,
    progress: bool = True,
    index: Literal["holes", "central_mass", "log_ratio", "kernel"] | IndexFunction | None = None,
    step: float | None = None,
    cooling: float | None = None,
    tries: int | None = None,
    stop_at: float | None = None,
    budget: int | None = None,
    **options: Any,
) -> Pursuit:
    """Find the slice that differs most from the rest of the data.

    Args:
        data: Anything that `prepare` reads, or a `Sample`.
        drop: Labels, or a Boolean mask of rows, that the index leaves out and the picture still shows.
        method: "robust" has defaults that suit observed data. "paper" has the paper's, and shaves no rows.
        search: "auto", one of tourr's, or None to build the index and not search.
        start: The first plane, p × 2. By default, a random one.
        seed: Makes the search repeatable.
        progress: Show a bar if the search is long.
        index: In place of the section index: a name, or `f(projected, inside) -> float`.
        step: The first step's size.
        cooling: What the step is multiplied by as one of tourr's searches goes on.
        tries: One of tourr's searches ends after this many failures in a row.
        stop_at: End at an index this high.
        budget: The most planes to score.
        **options: Keywords of `prepare` and `SectionIndex`. `anchor` and `center` are in the data's
            own units; `h` and other lengths are in scaled units.

    Example:
        >>> from slicetour import datasets, pursue
        >>> pursue(datasets.set_b(), seed=0).basis.shape
        (4, 2)
    """
    reject_unknown("pursue", options, PURSUE_KEYWORDS)
    robust = choice("method", method, ("robust", "paper")) == "robust"
    choice("search", search, (*SEARCHES, None))
    controls, rng = Controls(step, cooling, tries, stop_at, budget), generator(seed)
    check_controls(search, controls)

    sample = _sample(data, robust, {name: options.pop(name) for name in _PREPARE_KEYWORDS & options.keys()})
    p = len(sample.columns)
    first = random_planes(rng, 1, p)[0] if start is None else as_basis(start, p, "start")
    dropped = read_drop(sample, drop)
    scorer = make_index(sample, dropped, robust, index, options)
    unsearched = Pursuit(first[None], np.zeros(1), sample, scorer, dropped, method)
    if search is None:
        return unsearched._with_path(first)
    running = Search(scorer, first, rng, search, controls)
    running.run(progress)
    return unsearched._after(running.outcome())


def _sample(data: Any, robust: bool, keywords: dict[str, Any]) -> Sample:
    if not isinstance(data, Sample):
        return build_sample(data, robust=robust, **({} if robust else {"radius": None}) | keywords)
    if too_late := sorted(keywords.keys() - {"radius"}):
        raise TypeError(
            f"The data is a Sample already, so {too_late[0]}= comes too late. Give it to prepare()."
        )
    if "radius" in keywords:
        return with_ball(data, keywords["radius"])
    return with_ball(data, None) if not robust and data.details.ball == "auto" else data
