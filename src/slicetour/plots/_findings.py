"""A finding's figure, and an overview of several."""

import re
import textwrap
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np
from matplotlib.axes import Axes

from .._checks import count
from .._discover.finding import Finding, Findings
from .._discover.picture import spot_in
from .._discover.wording import count_text, rows_text
from .._result.spot import Spot
from .._types import Floats
from .._view.finding import outline, plain_pairs, plain_plot, tint
from .._view.marks import KeyEntry, Mark, Picture, Text
from .._view.pane import Role
from .._view.profile import profile_plot
from .._view.slices import with_all_rows
from ._canvas import axes_or_new, inches_of, one_line
from ._paint import paint, pixels_of
from ._sheet import BELOW, LEFT, Sheet

# It makes a picture for a square of so many inches.
Panel = Callable[[float], Picture]
_KEY = {
    "grain": KeyEntry("too many rows", "ring", "denser"),
    "hole": KeyEntry("too few rows", "ring", "emptier"),
}
_SIDE, _ABOVE, _RIGHT, _LINE = 1.95, 0.46, 0.16, 0.16
# A close view that leaves out more than this share of the way to the cloud's edge cannot stand for all rows.
_CROPPED = 0.15
_MOST_NUMBERED, _MOST_MAPS = 8, 2
_LONGEST_CONDITION = 50  # more characters would run into the panel above


def plot_finding(finding: Finding, ax: Axes | None = None) -> Axes:
    """The whole cloud, the close view, and the profile. Where a slice is needed, the same view without it too."""
    sheet = Sheet.of(finding.result, None, ax)
    spot, sample = _spot(sheet), finding.result.sample
    roles: list[Role] = ["observed", "expected"] if spot.against else ["slice"]
    is_sliced, plain = not sheet.cut.inside.all(), _whole_cloud(sheet, _SIDE)
    is_turned = not np.array_equal(plain.basis, sheet.cut.basis)
    close = sheet.picture(roles[0], _SIDE)
    is_cropped = np.any(
        np.abs(plain.middle - close.middle) + plain.halves - close.halves > _CROPPED * plain.halves
    )
    is_closer = is_turned or bool(is_cropped)
    if finding.hidden and is_sliced and is_closer and not (spot.against or spot.summed):
        roles.insert(0, "projection")
    profile, rows = profile_plot(spot, sample), KeyEntry("its rows", "disc", tint(spot))
    key = [
        entry for role in roles for entry in sheet.view.panes[role].key if entry.color != "haze" or is_sliced
    ]
    panels: list[Panel] = [partial(_close, sheet, role, is_closer) for role in roles]
    if is_sliced or is_closer:
        tinted = spot.kind == "grain" and not (finding.hidden or sheet.view.scene.labels or spot.rank == 1)
        panels.insert(0, partial(_whole_cloud, sheet, tinted=tinted))
        key += [rows] * tinted
    across = 3 if len(panels) == 2 else 2
    return _arrange(
        ax, sheet, [*panels, lambda _: profile], across, finding.sentence, sheet.key(*key, *profile.key)
    )


def plot_findings(findings: Findings, most: int, ax: Axes | None) -> Axes:
    """Plain plots with the findings numbered, and then a close view of each of the first few."""
    shown = findings[: count("most", most)]
    if not shown:
        ax = axes_or_new(ax, (3, 1))
        ax.set_axis_off()
        ax.text(0.5, 0.5, "No holes or grains found", ha="center", va="center", transform=ax.transAxes)
        return ax
    numbered = findings[: max(_MOST_NUMBERED, most)]
    sheets = [Sheet.of(finding.result, None, ax) for finding in shown]
    pairs = [frozenset(_names(sheet)) for sheet in sheets]
    maps = [sheets[pairs.index(pair)] for pair, _ in Counter(pairs).most_common(_MOST_MAPS)]
    panels: list[Panel] = [partial(_map, sheet, numbered) for sheet in maps]
    panels += [partial(_numbered, sheet, k, shown[k]) for k, sheet in enumerate(sheets)]
    key = [_KEY[kind] for kind in sorted({each.kind for each in numbered})]
    return _arrange(ax, sheets[0], panels, 2 if len(panels) in (2, 4) else 3, "", sheets[0].key(*key))


def _spot(sheet: Sheet) -> Spot:
    assert sheet.view.result.details.spot is not None
    return sheet.view.result.details.spot


def _names(sheet: Sheet) -> list[str]:
    return [sheet.view.result.sample.columns[j] for j in plain_pairs(sheet.view.result)[0]]


def _whole_cloud(sheet: Sheet, inches: float, *, marked: bool = True, tinted: bool = False) -> Picture:
    result = sheet.view.result
    plot = plain_plot(result.sample, _spot(sheet), plain_pairs(result)[0], sheet.view.axes)
    return with_all_rows(sheet.view, plot, pixels_of(inches), marked=marked, tinted=tinted)


def _close(sheet: Sheet, role: Role, closer: bool, inches: float) -> Picture:
    picture, condition = sheet.picture(role, inches), sheet.view.condition(sheet.cut.basis, sheet.view.index)
    if role == "projection":
        return replace(picture, title="Closer, all rows", notes=())
    if sheet.cut.inside.all():
        title = (
            "Turned to show it"
            if np.count_nonzero(picture.basis) > 2 or _spot(sheet).summed
            else "Closer"
            if closer
            else "All rows"
        )
        return replace(picture, title=title if role == "slice" else picture.title)
    return replace(
        picture,
        title=f"{picture.title}: {condition or 'thin and oblique'}" if role != "expected" else picture.title,
    )


def _numbered(sheet: Sheet, number: int, finding: Finding, inches: float) -> Picture:
    counts = f"{rows_text(finding.observed)}, {count_text(finding.expected)} expected"
    condition = "" if sheet.cut.inside.all() else sheet.view.condition(sheet.cut.basis, sheet.view.index)
    condition = condition if len(condition) <= _LONGEST_CONDITION else "thin in the other columns"
    title = f"{number}: {_spot(sheet).name}, {counts}" + f"\nSlice: {condition}" * bool(condition)
    return replace(sheet.picture("slice", inches), title=title)


def _map(sheet: Sheet, findings: Findings, inches: float) -> Picture:
    """Each finding that lies in these columns, or needs both of them, is outlined and numbered."""
    plot, names = _whole_cloud(sheet, inches, marked=False), set(_names(sheet))
    sample, marks, taken = sheet.view.result.sample, list[Mark](), list[Floats]()
    for number, finding in enumerate(findings):
        needed = {finding.details.table.columns[j] for j in finding.details.place.columns}
        is_own = finding.details.rows is _spot(sheet).rows
        is_placed = (names <= needed or names >= needed) and needed <= set(sample.columns)
        is_everywhere = finding.details.place.region.rank == 1 and not needed <= names
        # A sum of columns, or a column that is unrolled, is this sheet's alone.
        is_placed &= _spot(sheet).summed is None and not any(
            each.details.place.periods.any() for each in findings
        )
        if not is_everywhere and (is_own or is_placed):
            spot = _spot(sheet) if is_own else spot_in(finding, sample)
            reach = np.minimum(spot.widths @ plot.basis, plot.halves) + 0.07 * plot.halves
            place = spot.center @ plot.basis + reach * [0, 1]
            place = np.clip(place, plot.middle - 0.93 * plot.halves, plot.middle + 0.93 * plot.halves)
            while any(np.all(np.abs(place - other) < 0.1 * plot.halves) for other in taken):
                place = place - np.array([0, 0.12 * plot.halves[1]])
            taken.append(place)
            marks += [replace(outline(spot, sliced=False), width=1.3), Text(plot.basis @ place, str(number))]
    return replace(plot, marks=(*plot.marks, *marks))


def _arrange(
    ax: Axes | None, sheet: Sheet, panels: Sequence[Panel], across: int, caption: str, key: list[KeyEntry]
) -> Axes:
    """A grid of squares within `ax`, under the caption and above the key."""
    down, width = -(-len(panels) // across), across * (LEFT + _SIDE + _RIGHT)
    given = None if ax is None else inches_of(axes_or_new(ax, (0, 0)))
    if given:
        width, across = given[0], len(panels) if given[0] > 0.6 * len(panels) * given[1] else across
        down = -(-len(panels) // across)
    lines = textwrap.wrap(
        re.sub(r"\(p (.) ", "(p\xa0\\1\xa0", one_line(caption)), max(int(15.5 * width), 20), max_lines=5
    )
    head, foot = _LINE * len(lines), sheet.key_inches(key, width)
    height = given[1] if given else head + down * (_ABOVE + _SIDE + BELOW) + foot
    ax = axes_or_new(ax, (width, height), fills=True)
    ax.set_axis_off()
    ax.text(
        0.01,
        0.99,
        "\n".join(lines),
        va="top",
        size="small",
        transform=ax.transAxes,
        parse_math=False,
        usetex=False,
    )
    cell = np.maximum([width / across, (height - head - foot) / down], 0.3)
    side = max(min(cell[0] - LEFT - _RIGHT, cell[1] - _ABOVE - BELOW), 0.4 * cell.min())
    for k, make in enumerate(panels):
        left = (k % across + 1) * cell[0] - _RIGHT - side - max(cell[0] - LEFT - _RIGHT - side, 0) / 2
        bottom = height - head - k // across * cell[1] - min(_ABOVE, cell[1] - side) - side
        panel, picture = (
            ax.inset_axes((left / width, bottom / height, side / width, side / height)),
            make(side),
        )
        paint(panel, picture, sheet.colors, (side, side))
        parts = (
            textwrap.wrap(one_line(part), int(17 * (side + 0.2)), max_lines=3)
            for part in picture.title.split("\n", 1)
        )
        panel.set_title("\n".join([line for part in parts for line in part][:4]), size="x-small", pad=4)
    sheet.draw_key(ax, key, (width, height), -foot)
    return ax
