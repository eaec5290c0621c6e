"""Findings: each one's slice, above the rows that were expected there."""

import numpy as np
from matplotlib.axes import Axes

from .._checks import count
from .._discover.finding import Finding, Findings
from .._discover.wording import count_text, rows_text
from .._palette import THEMES
from ._canvas import axes_or_new, show_square
from ._views import section

_PANEL_INCHES, _GAP, _TITLE = 2.3, 0.06, 0.16


def plot_findings(findings: Findings, most: int, ax: Axes | None) -> Axes:
    shown = findings[: count("most", most)]
    width, height = max(len(shown), 1) * (1 + _GAP) - _GAP, 2 * (1 + _TITLE)
    ax = axes_or_new(ax, (_PANEL_INCHES * width + 0.2, _PANEL_INCHES * height + 0.2))
    ax.set_axis_off()
    ax.set_box_aspect(height / width)
    if not shown:
        ax.text(0.5, 0.5, "No holes or grains found", ha="center", va="center", transform=ax.transAxes)
    for k, finding in enumerate(shown):
        seen, expected = (
            ax.inset_axes((k * (1 + _GAP) / width, bottom, 1 / width, 1 / height)) for bottom in (0.5, 0)
        )
        _draw(finding, seen, expected)
        seen.set_title(f"{k}: {finding.kind} with {rows_text(finding.observed)}", size="medium")
    return ax


def _draw(finding: Finding, seen: Axes, expected: Axes) -> None:
    result, details = finding.result, finding.details
    points = details.expected_points.astype(np.float64)
    flat = points[result.index.in_slice(points, result.basis)] @ result.basis
    middle, extent = result.index.center @ result.basis, result.index.radius
    in_view = np.sum(np.abs(flat - middle).max(axis=1) < extent) * details.expected_weight
    # One size of dot for both, so that equal densities look equal.
    size = float(np.clip(60 / np.sqrt(in_view + finding.observed + 1), 0.7, 3))
    section(result, size=size, legend=False, ax=seen)
    expected.scatter(
        flat[:, 0],
        flat[:, 1],
        s=size**2 * details.expected_weight,
        color=THEMES["light"]["muted"],
        linewidths=0,
    )
    show_square(expected, tuple(middle), extent)
    expected.spines[:].set(color=seen.spines["top"].get_edgecolor(), linewidth=0.6)
    source = "other table" if details.against else "background"
    expected.set_title(f"{source}: {count_text(finding.expected)}", size="medium")
    color = THEMES["light"]["emptier" if finding.kind == "hole" else "denser"]
    for panel in (seen, expected):
        panel.plot(
            *details.window.outline(result.basis).T, color=color, linewidth=1.2, scalex=False, scaley=False
        )
