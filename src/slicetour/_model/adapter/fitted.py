"""What a fitted model says of itself: its inputs' names, which of them are categories, and its classes."""

import copy
import re
from collections.abc import Iterator, Sequence
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._checks import listing, suggestion, warn
from .libraries import lightgbm_categories, remembered, statsmodels_classes, statsmodels_names

# scikit-learn and XGBoost, CatBoost, LightGBM, and the two boosters' own interfaces.
_NAME_ATTRIBUTES = "feature_names_in_", "feature_names_", "feature_name_", "feature_name", "feature_names"
# What CatBoost, LightGBM and XGBoost call the columns of a bare array.
_PLACEHOLDERS = "{}", "Column_{}", "f{}"
_THRESHOLDED = "FixedThresholdClassifier", "TunedThresholdClassifierCV"


def _wrapped(model: Any) -> Any:
    """The estimator that a search chose, that was frozen, or whose threshold was moved."""
    if type(model).__name__ == "FrozenEstimator":
        return model.estimator
    thresholded = type(model).__name__ in _THRESHOLDED
    if thresholded and remembered(model, "estimator_") is None:  # around a model that was fitted already
        return model.estimator
    return remembered(model, "estimator_" if thresholded else "best_estimator_")


def _first_readers(model: Any) -> Iterator[Any]:
    """The model, then each estimator inside it that is handed the same columns."""
    model = getattr(model, "__self__", model)
    yield model
    if (inner := _wrapped(model)) is not None:
        yield from _first_readers(inner)
    elif isinstance(steps := remembered(model, "steps"), list):
        for _, step in steps:
            yield from _first_readers(step)
            if step not in (None, "passthrough") and not hasattr(step, "statistics_"):  # an imputer
                break


def _stored_names(model: Any) -> list[str] | None:
    for reader in _first_readers(model):
        for names in (*(remembered(reader, name) for name in _NAME_ATTRIBUTES), statsmodels_names(reader)):
            names = names() if callable(names) else names
            if names is not None and np.ndim(names) == 1 and len(names):
                return [str(name) for name in names]
    return None


def input_names(model: Any, given: Sequence[str] = ()) -> list[str] | None:
    """The names that the model was fitted with. Placeholders count only if the `given` names are those too."""
    names = _stored_names(model)
    if names is None or set(names) <= set(given):
        return names
    invented = any(names == [form.format(j) for j in range(len(names))] for form in _PLACEHOLDERS)
    return None if invented else names


def was_fitted_on_array(model: Any) -> bool:
    counted = any(remembered(reader, "n_features_in_") for reader in _first_readers(model))
    return input_names(model) is None and (counted or _stored_names(model) is not None)


def _unspaced(name: str) -> str:
    return re.sub(r"\s", "_", name)


def match_names(names: Sequence[str], given: Sequence[str], argument: str) -> list[int]:
    """For each of the model's names, its position among those given. LightGBM writes spaces as underscores."""
    positions = {_unspaced(name): j for j, name in enumerate(given)} | {
        name: j for j, name in enumerate(given)
    }
    missing = [name for name in names if name not in positions]
    if not missing:
        return [positions[name] for name in names]
    used = {positions[name] for name in names if name in positions}
    spare = [name for j, name in enumerate(given) if j not in used]
    instead = f" It has {listing(spare)}, which the model does not know." if spare else ""
    raise ValueError(
        f"The model takes {listing(missing)}, which {argument} lacks.{instead}"
        f"{suggestion(spare[0], missing) if len(spare) == 1 else ''} Use the model's names: {listing(names)}."
    )


def match_bounds(names: Sequence[str], given: Sequence[str]) -> list[int]:
    """As `match_names`, except that names quite unlike the model's are taken as captions, in its order."""
    if len(names) == len(given) and not any(suggestion(name, names) for name in given):
        warn(f"bounds has none of the model's names, so its entries are taken in order for {listing(names)}.")
        return list(range(len(names)))
    order = match_names(names, given, "bounds")
    if spare := [name for j, name in enumerate(given) if j not in order]:
        raise ValueError(
            f"bounds names {listing(spare)}, but the model takes only {listing(names)}. Remove it."
        )
    return order


def category_inputs(model: Any, names: Sequence[str]) -> dict[int, NDArray[Any] | None]:
    """The positions of the inputs that the model reads as categories, with their levels if it keeps them."""
    found: dict[int, NDArray[Any] | None] = {}
    for reader in _first_readers(model):
        levels = remembered(reader, "categories_")
        if isinstance(levels, list) and len(levels) == len(names):  # an encoder
            found |= dict(enumerate(levels))
        for _, step, chosen in remembered(reader, "transformers_") or ():  # a ColumnTransformer
            positions = _positions(chosen, names)
            inner = category_inputs(step, [names[j] for j in positions])
            found |= {positions[k]: levels for k, levels in inner.items()}
        found |= {j: None for j in _flagged(reader) if j < len(names) and j not in found}
    return found


def _flagged(model: Any) -> list[int]:
    """The inputs that a boosted or naive Bayes model was told are categories."""
    if callable(indices := remembered(model, "get_cat_feature_indices")):
        return list(indices())
    if (mask := remembered(model, "is_categorical_")) is not None:
        return [int(j) for j in np.flatnonzero(mask)]
    if (counts := remembered(model, "n_categories_")) is not None:
        return list(range(np.size(counts)))
    if isinstance(kinds := remembered(model, "feature_types"), list):
        return [j for j, kind in enumerate(kinds) if kind == "c"]
    booster = remembered(model, "booster_") or model
    settings = remembered(booster, "params")
    listed = settings.get("categorical_column", ()) if isinstance(settings, dict) else ()
    return [j for j in listed if isinstance(j, int)] or lightgbm_categories(booster)


def _positions(chosen: Any, names: Sequence[str]) -> list[int]:
    """Of the columns that a ColumnTransformer hands to one step."""
    if isinstance(chosen, slice):
        first, last = (
            names.index(end) + past if end in names else end
            for end, past in ((chosen.start, 0), (chosen.stop, 1))
        )
        return list(range(len(names))[first : last : chosen.step])
    items = np.atleast_1d(chosen).tolist()
    if all(isinstance(item, bool) for item in items):
        items = np.flatnonzero(items).tolist()
    known = [item for item in items if item in names or (isinstance(item, int) and item < len(names))]
    return [item % len(names) if isinstance(item, int) else names.index(item) for item in known]


def declared_classes(model: Any) -> list[Any]:
    model = getattr(model, "__self__", model)
    classes = statsmodels_classes(model) or remembered(model, "classes_")
    return list(classes) if np.ndim(classes) == 1 else []


def is_regressor(model: Any) -> bool:
    model = getattr(model, "__self__", model)
    try:
        kind = model.__sklearn_tags__().estimator_type
    except Exception:
        kind = remembered(model, "_estimator_type")
    return bool(kind == "regressor")


def moved_threshold(model: Any) -> tuple[str, float, Any] | None:
    """The method whose score a classifier cuts at a threshold of its own, that threshold, and the class above it."""
    if type(model).__name__ in _THRESHOLDED:
        threshold = remembered(
            model, "best_threshold_" if remembered(model, "threshold") is None else "threshold"
        )
        method = model.response_method
        if method == "auto":
            method = "predict_proba" if hasattr(_wrapped(model), "predict_proba") else "decision_function"
        return (
            (method, float(threshold), remembered(model, "pos_label"))
            if isinstance(threshold, Real)
            else None
        )
    steps = remembered(model, "steps")
    inner = (
        _wrapped(model) if _wrapped(model) is not None else steps[-1][1] if isinstance(steps, list) else None
    )
    return None if inner is None else moved_threshold(inner)


def with_pairwise_margins(model: Any) -> Any:
    """A shallow copy of a support vector machine that gives a margin for each pair of classes; else None.

    Its usual scores are counts of votes, which do not fall as a boundary comes near.
    """
    if (inner := _wrapped(model)) is not None:
        return with_pairwise_margins(inner)
    if isinstance(steps := remembered(model, "steps"), list):
        if (last := with_pairwise_margins(steps[-1][1])) is None:
            return None
        changed = copy.copy(model)
        changed.steps = [*steps[:-1], (steps[-1][0], last)]
        return changed
    if remembered(model, "decision_function_shape") is None:
        return None
    changed = copy.copy(model)
    changed.decision_function_shape = "ovo"
    return changed
