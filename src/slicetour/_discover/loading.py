"""Findings from the state that `Findings.save` wrote."""

from dataclasses import replace
from typing import Any

import numpy as np

from .._checks import choice, finite, floats, point
from .._data.sample import Sample
from .._result.loading import pursuit_from, sample_from
from .._types import State
from .finding import Details, Finding, Findings, TableDetails
from .window import Window


def findings_from(saved: State) -> Findings:
    samples: dict[int, Sample] = {}

    def finding_from(state: State) -> Finding:
        result = pursuit_from(state["result"]) if "result" in state else None  # as version 2 has it
        own = state.get("result", state)["sample"]
        # Findings in the same columns share one sample, as they did before they were saved.
        sample = samples.setdefault(id(own["points"]), sample_from(own))
        p, matrix, expected = len(sample.columns), floats("matrix", state["matrix"]), state["expected_points"]
        if matrix.shape != (p, p) or expected.shape[1:] != (p,) or np.linalg.slogdet(matrix)[0] == 0:
            raise ValueError("a finding does not fit its columns")
        details = Details(
            sample,
            Window(point("centre", state["centre"], p), matrix),
            expected,
            finite("expected_weight", state["expected_weight"]),
            bool(state["against"]),
            tuple(state["table_columns"]),
            result and replace(result, sample=sample),
        )
        kind: Any = choice("kind", state["kind"], ("hole", "grain"))
        observed, due, p_value = (finite(name, state[name]) for name in ("observed", "expected", "p_value"))
        return Finding(kind, int(observed) if observed.is_integer() else observed, due, p_value, details)

    items = tuple(map(finding_from, saved["findings"]))
    return Findings(items, tuple(saved["notes"]), TableDetails(sample_from(saved["sample"])))
