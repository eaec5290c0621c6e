"""Files of format version 1, as the state that today's version would hold."""

from typing import Any

from numpy.typing import NDArray

from .._index.regions import CLASS_LAYER
from .._types import State
from .symmetry_test import verdict

_SAMPLE_ARRAYS = "points", "rows", "center", "spread", "mixing", "ids", "uniform"


def upgraded(header: State, arrays: dict[str, NDArray[Any]]) -> State:
    sample, index = header["sample"], header["index"]
    sample |= {name: arrays.get(f"sample.{name}") for name in _SAMPLE_ARRAYS}
    sample["labels"] = sample["labels"] and sample["labels"] | {"values": arrays["sample.labels"]}
    classes, kind = index.get("classes"), index.get("kind")
    goal = f"the region of {classes[index['target']]!r}" if classes else f"a {kind or 'function'}"
    index |= {name: arrays[f"index.{name}"] for name in ("anchor", "center")}
    index |= {"state": index | {"points": None}, "goal": goal if kind else f"{goal}'s maximum"}
    for k, route in enumerate(header["routes"]):
        stacks = [
            {"bases": arrays[f"{name}.bases"], "pictures": arrays[f"{name}.images"].view(CLASS_LAYER)}
            for name in (f"route{k}.regions{j}" for j in range(route["regions"]))
        ]
        route |= {name: arrays.get(f"route{k}.{name}") for name in ("path", "values", "slice")}
        route |= {"description": [], "framing": None}
        route["regions"] = classes and {"classes": classes, "target": index["target"], "stacks": stacks}
    for test in header["significance"]:
        test["verdict"] = verdict(test["p_value"])
    return header | {"dropped": arrays["sample.dropped"]}
