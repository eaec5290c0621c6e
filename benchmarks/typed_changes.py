"""Do what an explanation says, from its words alone, and compare with what it promises."""

import ast
import re
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

_OPENING = re.compile(
    r"is predicted (?P<says>'[^']*')(?: \((?P<kind>\w+) (?P<sure>[^)]+)\))?|for row \S+ is (?P<number>\S+?)[.,] "
)
_OFFER = re.compile(
    r"becomes (?P<says>'[^']*'|\S+)(?: \((?P<kind>\w+) (?P<sure>[^)]+)\))? by changing (?P<steps>.+?)\.(?= Or it|$)"
)
_VALUE = r"'[^']*'|[^\s,]+"
_STEP = re.compile(rf"(?:^|, | and )(.+?) from ({_VALUE}) to ({_VALUE})")


class Trial(NamedTuple):
    changed: dict[str, Any]
    probability: float | None
    faults: list[str]


def _value(text: str) -> Any:
    return np.nan if text == "missing" else ast.literal_eval(text)


def _untrue(model: Any, row: pd.DataFrame, says: str, kind: str | None, sure: str | None) -> list[str]:
    prediction = model.predict(row)[0]
    given = repr(str(prediction)) if says.startswith("'") else f"{prediction:.{len(says.partition('.')[2])}f}"
    faults = [f"it predicts {given}, not {says}"] * (given != says)
    if kind == "probability" and (chance := f"{model.predict_proba(row).max():.2f}") != sure:
        faults.append(f"its probability is {chance}, not {sure}")
    return faults


def _allowed(value: Any, limit: Any, seen: pd.Series) -> bool:
    if isinstance(value, str | bool):
        return value in set(seen) and (limit is None or value in limit)
    low, high = (None, None) if limit is None else limit
    return (
        seen.min() <= value <= seen.max()
        and (low is None or value >= low)
        and (high is None or value <= high)
    )


def try_sentence(
    sentence: str, model: Any, row: pd.DataFrame, rows: pd.DataFrame, limits: Mapping[str, Any] | None = None
) -> list[Trial]:
    """One for each change that the sentence offers for the one `row`. A sound one has no faults."""
    opening, trials = _OPENING.search(sentence), []
    first = _untrue(model, row, opening["says"] or opening["number"], opening["kind"], opening["sure"])
    for offer in _OFFER.finditer(sentence):
        typed, changed, faults = row.copy(), {}, list(first)
        for name, old, new in _STEP.findall(offer["steps"]):
            was, old, changed[name] = row[name].iloc[0], _value(old), _value(new)
            if not (
                np.isclose(was, old, rtol=1e-5)
                if isinstance(old, float) and old == old
                else was == old or pd.isna([was, old]).all()
            ):
                faults.append(f"{name} was {was}, not {old}")
            if not _allowed(changed[name], (limits or {}).get(name), rows[name]):
                faults.append(f"{name} may not be {new}")
            typed[name] = pd.Series([changed[name]], index=row.index).astype(row[name].dtype)
        faults += _untrue(model, typed, offer["says"], offer["kind"], offer["sure"])
        trials.append(
            Trial(changed, float(offer["sure"]) if offer["kind"] == "probability" else None, faults)
        )
    return trials


def sensible_limits(row: pd.DataFrame, rows: pd.DataFrame) -> dict[str, Any]:
    """As a user might set them: the first number may only rise, and the first category keeps to half its levels."""
    number, category = (
        rows.select_dtypes("number").columns[0],
        rows.select_dtypes(exclude="number").columns[0],
    )
    now, levels = row[number].iloc[0], sorted(rows[category].dropna().unique())
    return {number: (None if pd.isna(now) else now, None), category: levels[: -(-len(levels) // 2)]}
