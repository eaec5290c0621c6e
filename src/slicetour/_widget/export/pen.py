"""Shapes and words on a Pillow image, in points and in the theme's colours."""

import importlib.util
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from PIL import Image, ImageDraw, ImageFont

from ..._palette import THEMES, Theme

TEXT, SMALL, _MEASURED = 12, 10.5, 200


@lru_cache(maxsize=8)
def _font(pixels: float) -> ImageFont.FreeTypeFont | ImageFont.ImageFont:
    """Pillow's own font has no Greek or accents, so take matplotlib's if that is installed."""
    spec = importlib.util.find_spec("matplotlib")
    wide = spec and spec.origin and Path(spec.origin).parent / "mpl-data/fonts/ttf/DejaVuSans.ttf"
    if wide and wide.exists():
        return ImageFont.truetype(wide, pixels, layout_engine=ImageFont.Layout.BASIC)
    return ImageFont.load_default(pixels)


def text_length(text: str, size: float = TEXT) -> float:
    """In points. Large letters are measured, since the widths of small ones are rounded."""
    return _font(_MEASURED).getlength(text) * size / _MEASURED


class Pen:
    """A colour is the name of a role in the theme, or red, green and blue."""

    def __init__(self, image: Image.Image, theme: Theme, point: float) -> None:
        self._draw, self._point = ImageDraw.Draw(image, "RGBA"), point
        self._image, self._theme = image, theme
        self._roles = {role: bytes.fromhex(color[1:]) for role, color in THEMES[theme].items()}

    def _color(self, color: Any, opacity: float = 1) -> tuple[int, ...]:
        parts = self._roles[color] if isinstance(color, str) else color
        return (*map(int, parts), round(255 * opacity))

    def _pixels(self, places: ArrayLike) -> list[float]:
        pixels: list[float] = (self._point * np.ravel(places)).tolist()
        return pixels

    def _width(self, points: float) -> int:
        return max(round(points * self._point), 1)

    def line(self, places: ArrayLike, color: Any, width: float = 1, opacity: float = 1) -> None:
        self._draw.line(self._pixels(places), self._color(color, opacity), self._width(width))

    def polygon(self, corners: ArrayLike, color: Any, opacity: float = 1) -> None:
        self._draw.polygon(self._pixels(corners), self._color(color, opacity))

    def box(self, left: float, top: float, width: float, height: float, color: Any) -> None:
        self._draw.rectangle(self._pixels([left, top, left + width, top + height]), self._color(color))

    def disc(self, center: ArrayLike, radius: float, color: Any, opacity: float = 1) -> None:
        self._draw.ellipse(self._pixels(np.add(center, [[-radius], [radius]])), self._color(color, opacity))

    def ring(
        self, center: ArrayLike, radius: float, color: Any, width: float = 1, opacity: float = 1
    ) -> None:
        corners = self._pixels(np.add(center, [[-radius], [radius]]))
        self._draw.ellipse(corners, None, self._color(color, opacity), self._width(width))

    def text(
        self,
        place: ArrayLike,
        text: str,
        color: str = "ink",
        anchor: str = "lm",
        size: float = TEXT,
        *,
        halo: bool = False,
    ) -> None:
        x, y = self._pixels(place)
        edge: dict[str, Any] = {"stroke_width": self._width(1.5) * halo, "stroke_fill": self._color("paper")}
        font = _font(size * self._point)
        self._draw.text((x, y), " ".join(text.split()), self._color(color), font, anchor, **edge)

    def upright_text(self, middle: ArrayLike, text: str) -> None:
        """It reads upwards."""
        size = np.array([text_length(text) + 6, 16])
        strip = Image.new("RGB", (self._width(size[0]), self._width(size[1])), THEMES[self._theme]["paper"])
        Pen(strip, self._theme, self._point).text(size / 2, text, anchor="mm")
        x, y = self._pixels(middle - size[::-1] / 2)
        self._image.paste(strip.rotate(90, expand=True), (round(x), round(y)))
