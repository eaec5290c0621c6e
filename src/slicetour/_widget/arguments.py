"""From the constructor's arguments to a result and the first value of every trait."""

import inspect
from typing import Any

from .._checks import count, generator
from .._data.sample import Sample
from .._discover import Findings
from .._pursue import pursue
from .._result.pursuit import Pursuit, continued, unsearched
from . import key_frames, trait_checks
from .codec import Message
from .finding_cards import FindingCards
from .first_view import central_slice, first_view, may_discover, nothing_found
from .payload_builder import PayloadBuilder
from .plane_scores import Settings
from .row_facts import OwnColumns
from .searches import Searches
from .traits import TourTraits

# In the order in which they are set: `hidden` may name the overlay's classes.
_TRAITS = (
    *("position", "basis", "playing", "speed", "loop", "view", "zoom", "pan", "shares", "show_bins"),
    *("overlay", "hidden", "selection", "theme", "searching", "hover"),
)


def read_arguments(
    arguments: dict[str, Any], given: dict[str, Any]
) -> tuple[PayloadBuilder, Searches, FindingCards | None, Message, OwnColumns]:
    """`arguments` are all of the constructor's, and `given` those that are not at their defaults."""
    data, tour, max_points = arguments["data"], arguments["tour"], arguments["max_points"]
    key_frames.check_tour(tour)
    for name, trait in TourTraits.class_traits(plain=callable).items():  # before a search that may be long
        if name in given:
            trait.metadata["plain"](given[name])
    max_points = None if max_points is None else count("max_points", max_points, 100)
    keywords = {name: given[name] for name in inspect.signature(pursue).parameters if name in given}
    name, rng = tour if isinstance(tour, str) else "planned", generator(arguments["seed"])
    own_search = arguments["search"] if callable(arguments["search"]) else None

    findings, finding, remark = data if isinstance(data, Findings) else None, None, ""
    if findings is not None:
        finding = trait_checks.finding(findings, given.get("finding", 0 if findings else None))
        data = findings.details.sample if finding is None else findings[finding].result
        if isinstance(data, Sample) and len(data.columns) == 2:
            data = central_slice(data)
        remark = "" if findings else nothing_found(findings)
    else:
        trait_checks.finding(None, given.get("finding"))

    if isinstance(data, Pursuit):
        allowed = {*Settings._fields, "seed", "progress", *(["search"] if own_search else [])}
        if too_late := sorted(keywords.keys() - allowed):
            what, maker = ("a Pursuit", "pursue") if findings is None else ("searched", "discover")
            raise TypeError(
                f"The data is {what} already, so {too_late[0]}= comes too late. Give it to {maker}()."
            )
        result, searched = data, True
        adjusted = {name: keywords[name] for name in Settings._fields if name in keywords}
    elif may_discover(data, given):
        (result, findings, finding, remark), searched, adjusted = first_view(data, given), True, {}
    else:
        needs_best = name == "guided" or (name == "local" and "start" not in keywords)
        keywords.setdefault("search", "auto" if needs_best else None)
        result, searched, adjusted = pursue(data, **keywords), keywords["search"] is not None, {}
    path = key_frames.path_for(tour, result.path, rng)
    if not searched:
        result = continued(result, unsearched(path, result.index), result.index)

    # A guided tour rests on its find until a browser plays it, so that a script can use `in_slice` at once.
    position = trait_checks.position(path, given.get("position", len(path) - 1 if name == "guided" else 0))
    builder = PayloadBuilder(result, path, max_points, finding=finding)
    chosen = {
        "position": position,
        "basis": key_frames.plane_at(path, position),
        "playing": (len(path) > 1 or finding is not None) and not given.keys() & {"basis", "position"},
        "view": builder.view.layout,
        "loop": name in ("grand", "local"),
    }
    first = {name: given.get(name, chosen.get(name, arguments[name])) for name in _TRAITS}
    whole = result.sample if findings is None else findings.details.sample
    labels = whole.details.labels
    return (
        builder,
        Searches(rng, own_search),
        None if findings is None else FindingCards(findings, {finding: result}, rng),
        {"path": path, "findings": findings, "_remark": remark, "color": labels and labels.name}
        | adjusted
        | first,
        OwnColumns(None if isinstance(data, Pursuit | Sample) else data, whole),
    )
