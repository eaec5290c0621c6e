"""Axes, panels and text, as all plots use them."""

from collections.abc import Sequence

from matplotlib.axes import Axes
from matplotlib.text import Text

_LONGEST_NAME = 32


def axes_or_new(ax: Axes | None, inches: tuple[float, float], *, fills: bool = False) -> Axes:
    """One that `fills` its new figure lays out its own margins."""
    if ax is None:
        # Only here: a server that brings its own Figure must not be handed pyplot's global state.
        from matplotlib import pyplot

        if fills:
            return pyplot.figure(figsize=inches, layout="none").add_axes((0, 0, 1, 1))
        return pyplot.figure(figsize=inches, layout="compressed").add_subplot()
    if not isinstance(ax, Axes):
        raise TypeError(
            f"ax must be one matplotlib Axes, not a {type(ax).__name__}. A plot of several panels divides it."
        )
    return ax


def inches_of(ax: Axes) -> tuple[float, float]:
    box, page, dpi = ax.get_position(original=True), ax.figure.bbox, ax.figure.dpi
    return float(box.width * page.width / dpi), float(box.height * page.height / dpi)


def square_panels(ax: Axes, sides: Sequence[float], gap: float = 0.05) -> list[Axes]:
    """Turn `ax` into the invisible frame of a row of squares, whose sides are shares of its height."""
    width = sum(sides) + gap * (len(sides) - 1)
    ax.set_axis_off()
    ax.set_box_aspect(1 / width)
    panels, left = [], 0.0
    for side in sides:
        panels.append(ax.inset_axes((left / width, (1 - side) / 2, side / width, side)))
        left += side + gap
    return panels


def show_square(ax: Axes, middle: Sequence[float], reach: float) -> None:
    x, y = middle
    ax.set(xlim=(x - reach, x + reach), ylim=(y - reach, y + reach), aspect="equal", xticks=[], yticks=[])


def one_line(text: str) -> str:
    return " ".join("".join(letter if letter.isprintable() else " " for letter in text).split())


def shortened(name: str, most: int = _LONGEST_NAME) -> str:
    """On one line, and without its middle if it is long: related names usually differ at their ends."""
    line, tail = one_line(name), (most - 1) * 2 // 5
    return line if len(line) <= most else f"{line[: most - 1 - tail]}…{line[len(line) - tail :]}"


def write_verbatim(text: Text, name: str, most: int = _LONGEST_NAME) -> None:
    """Show a user's words as they are, never as mathematics or TeX."""
    text.set(text=shortened(name, most), parse_math=False, usetex=False)
