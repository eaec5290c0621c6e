"""From labels to colour codes, and the key to them."""

from dataclasses import dataclass

import numpy as np

from .._data.labels import Labels
from .._palette import MISSING, RAMP_STEPS, THEMES, color_table
from .._result.scene import Scene
from .._types import Images
from .payloads import Legend, LegendEntry

MISSING_NAME = "(missing)"


@dataclass(frozen=True)
class Coloring:
    name: str = ""
    classes: tuple[str, ...] = ()
    ends: tuple[float, float] | None = None  # of a numeric colour's ramp

    @classmethod
    def of(cls, labels: Labels | None) -> "Coloring":
        if labels is None:
            return cls()
        if labels.categories is not None:
            return cls(labels.name, labels.categories)
        known = labels.values[~np.isnan(labels.values)]
        if not len(known):
            return cls(labels.name)
        # A few wild values must not leave one colour for all the others.
        low, high = np.quantile(known, [0.005, 0.995], method="nearest")
        return cls(labels.name, ends=(float(low), float(high)) if low < high else (known.min(), known.max()))

    def codes(self, labels: Labels | None, rows: int) -> Images:
        if labels is None:
            return np.zeros(rows, dtype=np.uint8)
        values = labels.values
        if self.ends is not None:
            values = np.round(np.interp(values, self.ends, (0, RAMP_STEPS - 1)))
        return np.where(np.isnan(labels.values), MISSING, values).astype(np.uint8)


def class_entries(coloring: Coloring, scene: Scene) -> dict[str, LegendEntry]:
    """The drawn rows' classes by name. A thinned table may have others besides, so it lists them all."""
    codes = coloring.codes(scene.labels, len(scene.rows))
    counts, dropped = (np.bincount(part, minlength=MISSING + 1) for part in (codes, codes[scene.dropped]))
    unused = scene.labels.unused if scene.labels else ()
    return {
        name: LegendEntry(name=name, code=code, dropped=bool(0 < counts[code] == dropped[code]))
        for code, name in [*enumerate(coloring.classes), (MISSING, MISSING_NAME)]
        if counts[code] or (scene.thinned and code != MISSING and name not in unused)
    }


def legend(coloring: Coloring, entries: list[LegendEntry]) -> Legend:
    return {
        "name": coloring.name,
        "classes": sorted(entries, key=lambda item: item["code"]),
        "range": {"low": float(coloring.ends[0]), "high": float(coloring.ends[1])} if coloring.ends else None,
        "steps": RAMP_STEPS,
        "colors": {theme: color_table(theme, coloring.ends is not None) for theme in THEMES},
    }
